//! What parts the clusters of a file.

use super::line::{Content, Line, shape_of};

/// What parts the clusters of a [file](crate::ClusterFile).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    /// A line of `=` comes before each cluster.
    Equals,
    /// A line of some other sign, such as `-----`.
    Rule,
    /// A blank line, or several.
    Blank,
    /// A comment or a line of text, such as `# cluster 3` or `CLUSTER 3`.
    Heading,
    /// Each cluster begins with the number of its reads.
    Count,
    /// Each cluster begins with its design, which is no read, and a line of `*`.
    Design,
    /// Each line is a cluster, with commas or the like between its reads.
    Line,
    /// Each line has a label and a read, and the lines with one label are a cluster.
    Label,
    /// Nothing: all the reads are one cluster.
    None,
}

/// A separator, as one file spells it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Form {
    pub(super) separator: Separator,
    /// The [shape](shape_of) of the headings, if they have one. Each of them then begins a cluster,
    /// which may be empty. Otherwise any headings in a row are one separator.
    pub(super) shape: Option<String>,
}

impl From<Separator> for Form {
    fn from(separator: Separator) -> Self {
        Self { separator, shape: None }
    }
}

impl Form {
    pub(super) fn headed(shape: String) -> Self {
        Self { separator: Separator::Heading, shape: Some(shape) }
    }

    pub(super) fn is_separator(&self, line: &Line) -> bool {
        match (self.separator, &line.content) {
            (Separator::Equals, Content::Rule(sign)) => *sign == '=',
            (Separator::Design, Content::Rule(sign)) => *sign == '*',
            (Separator::Rule, Content::Rule(sign)) => *sign != '=',
            (Separator::Blank, Content::Blank) | (Separator::Count, Content::Number(_)) => true,
            (Separator::Heading, _) if line.is_heading() => {
                self.shape.as_ref().is_none_or(|shape| *shape == shape_of(&line.text))
            }
            _ => false,
        }
    }

    /// Whether two separators in a row have an empty cluster between them.
    pub(super) fn has_empty_clusters(&self) -> bool {
        match self.separator {
            Separator::Blank => false,
            Separator::Heading => self.shape.is_some(),
            _ => true,
        }
    }

    /// The separators, for a message.
    pub(super) fn name(&self) -> String {
        let name = match self.separator {
            Separator::Equals => "lines of =",
            Separator::Rule => "lines of signs",
            Separator::Blank => "blank lines",
            Separator::Heading => "headings",
            Separator::Count => "numbers of reads",
            Separator::Design => "designs",
            Separator::Line => "line ends",
            Separator::Label => "labels",
            Separator::None => "nothing",
        };
        match &self.shape {
            Some(shape) => format!("{name} like {shape:?}"),
            None => name.into(),
        }
    }
}
