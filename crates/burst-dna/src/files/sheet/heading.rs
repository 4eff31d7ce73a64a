//! What a column's heading says about it.

/// Longer text is no heading.
const LONGEST: usize = 60;

/// A heading with one of these in it is of a column about the strands, such as `Sequence name`.
const ABOUT_PARTS: [&str; 4] = ["name", "length", "number", "#"];
const ABOUT_WORDS: [&str; 8] = ["id", "seqid", "no", "nr", "num", "len", "count", "type"];

/// A heading with one of these in it is of a stretch that is attached to the strands.
const ATTACHED_PARTS: [&str; 5] = ["primer", "adapter", "adaptor", "barcode", "index"];

/// Other names for strands: those that may be part of a longer word, and those that stand alone.
const STRAND_PARTS: [&str; 3] = ["strand", "oligo", "nucle"];
const STRAND_WORDS: [&str; 8] =
    ["dna", "read", "reads", "bases", "insert", "inserts", "design", "designs"];

/// How strongly a heading suggests the column of strands, the strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// `Sequence`, or `Seq (5'-3')`.
    Sequence,
    /// Such as `Nucleic acid sequence`.
    SomeSequence,
    /// Such as `Oligonucleotide`.
    OtherName,
    /// Such as `Primer sequence`.
    Attached,
}

/// The rank of `heading`, if it suggests bases at all.
pub(super) fn rank(heading: &str) -> Option<Rank> {
    if heading.len() > LONGEST {
        return None;
    }
    let heading = heading.to_lowercase();
    // The word "to" is that of `5' to 3'`.
    let words: Vec<&str> = heading
        .split(|found: char| !found.is_alphabetic())
        .filter(|word| !word.is_empty() && *word != "to")
        .collect();
    let has_part = |parts: &[&str]| parts.iter().any(|part| heading.contains(part));
    if has_part(&ABOUT_PARTS) || words.iter().any(|word| ABOUT_WORDS.contains(word)) {
        return None;
    }
    if has_part(&ATTACHED_PARTS) {
        return Some(Rank::Attached);
    }
    match words[..] {
        ["seq" | "sequence" | "sequences"] => Some(Rank::Sequence),
        _ if heading.contains("seq") => Some(Rank::SomeSequence),
        _ if has_part(&STRAND_PARTS) => Some(Rank::OtherName),
        _ if STRAND_WORDS.contains(&heading.as_str()) => Some(Rank::OtherName),
        _ => None,
    }
}
