//! Names for the folders of a sweep, which are plain on any file system and in any shell.

use std::collections::HashMap;

const LONGEST: usize = 100;

/// A folder name for each label. Where two would be alike, or one is cut short, a checksum of the label is added.
pub(super) fn folder_names(labels: &[String]) -> Vec<String> {
    let slugs: Vec<String> = labels.iter().map(|label| slug(label)).collect();
    let mut uses = HashMap::<&str, usize>::new();
    for slug in &slugs {
        *uses.entry(slug).or_default() += 1;
    }
    let name = |(slug, label): (&String, &String)| match uses[slug.as_str()] {
        1 if slug.len() <= LONGEST => slug.clone(),
        _ => format!("{}-{:08x}", &slug[..slug.len().min(LONGEST)], crc32fast::hash(label.as_bytes())),
    };
    slugs.iter().zip(labels).map(name).collect()
}

/// In lower case, because some file systems know no other.
pub(super) fn slug(label: &str) -> String {
    let label = label.replace(", ", ",").to_ascii_lowercase();
    let words = label.split(|c: char| !c.is_ascii_alphanumeric() && !"=,.+-".contains(c));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").trim_end_matches('.').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_plain_short_and_distinct() {
        let labels =
            ["epsilon=1 to 0, alpha=0.3", "x=../$(a) 'b'", "x=a b", "x=A:b", &"x".repeat(999)].map(String::from);
        let names = folder_names(&labels);
        assert_eq!(names[..2], ["epsilon=1_to_0,alpha=0.3", "x=.._a_b"]);
        assert!(names[2].starts_with("x=a_b-") && names[2] != names[3] && names[4].len() == LONGEST + 9);
    }
}
