//! Names for the folders of a sweep, which are plain on any file system and in any shell.

use std::collections::HashMap;

const LONGEST: usize = 100;

/// What a combination of values is called.
#[derive(Clone, Default)]
pub(super) struct Name {
    /// In few words, which may fit other values too.
    pub label: String,
    /// The values as TOML.
    pub exact: String,
}

/// A folder name for each. Where two would be alike, or one is cut short, a checksum of the values is added.
pub(super) fn folder_names(names: &[&Name]) -> Vec<String> {
    let slugs: Vec<String> = names.iter().map(|name| slug(&name.label)).collect();
    let mut uses = HashMap::<&str, usize>::new();
    for slug in &slugs {
        *uses.entry(slug).or_default() += 1;
    }
    let folder = |(slug, name): (&String, &&Name)| match uses[slug.as_str()] {
        1 if slug.len() <= LONGEST => slug.clone(),
        _ => format!("{}-{:08x}", &slug[..slug.len().min(LONGEST)], crc32fast::hash(name.exact.as_bytes())),
    };
    slugs.iter().zip(names).map(folder).collect()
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
        let labels = ["epsilon=1 to 0, alpha=0.3", "x=../$(a) 'b'", "x=a b", "x=A:b", &"x".repeat(999)]
            .map(|label| Name { label: label.into(), exact: label.into() });
        let names = folder_names(&labels.each_ref());
        assert_eq!(names[..2], ["epsilon=1_to_0,alpha=0.3", "x=.._a_b"]);
        assert!(names[2].starts_with("x=a_b-") && names[2] != names[3] && names[4].len() == LONGEST + 9);
    }
}
