//! The comments in the text of a spec.

/// Spaces take the comments' place, so that an error's line and column are right. A comment that is
/// never closed stays, for the parser to refuse.
pub(super) fn without_comments(text: &str) -> String {
    let mut kept = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let comment_len = if first == '#' || rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if rest.starts_with("/*") {
            let Some(length) = block_comment_len(rest) else { return kept + rest };
            length
        } else {
            kept.push(first);
            rest = &rest[first.len_utf8()..];
            continue;
        };
        let (comment, after) = rest.split_at(comment_len);
        kept.extend(comment.chars().map(|found| if found == '\n' { found } else { ' ' }));
        rest = after;
    }
    kept
}

/// The length of the comment that `text` begins with, if it is closed. Such comments nest.
fn block_comment_len(text: &str) -> Option<usize> {
    let mut depth = 1_usize;
    let mut at = "/*".len();
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => {
                depth += 1;
                at += 2;
            }
            b"*/" => {
                depth -= 1;
                at += 2;
            }
            _ => at += 1,
        }
    }
    Some(at)
}
