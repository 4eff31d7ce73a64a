//! Merging the sets, and the elements, that the linear program cannot tell apart.
//!
//! The sets and the elements are sorted into *classes*, so that all sets of a class have equally
//! many elements of each class, and all elements of a class have equally many holders of each
//! class. Some best solution is then constant on each class: see Grohe, Kersting, Mladenov and
//! Selman, "Dimension Reduction via Colour Refinement" (2014). This finds every symmetry of a
//! channel without being told of any.

use crate::lists::Lists;
use crate::system::SetSystem;
use burst_core::noise::mix;
use std::collections::HashMap;

/// The classes of the sets, or those of the elements.
pub(crate) struct Classes {
    /// The class of each member.
    pub(crate) class_of: Vec<u32>,
    /// How many members each class has.
    pub(crate) sizes: Vec<f64>,
    /// For each class, the list of one of its members, with every entry replaced by its class.
    pub(crate) lists: Lists,
}

/// The classes of the sets of `system`, and those of its elements.
pub(crate) fn classes(system: &SetSystem) -> (Classes, Classes) {
    let mut of_sets = vec![0; system.sets.count() as usize];
    let mut of_elements = vec![0; system.holders.count() as usize];
    loop {
        let split_sets = split(&of_sets, &system.sets, &of_elements);
        let split_elements = split(&of_elements, &system.holders, &split_sets);
        if split_sets == of_sets && split_elements == of_elements {
            break;
        }
        of_sets = split_sets;
        of_elements = split_elements;
    }
    let sets = Classes::new(&of_sets, &system.sets, &of_elements);
    let elements = Classes::new(&of_elements, &system.holders, &of_sets);
    (sets, elements)
}

/// Splits each class by the classes of the entries in its members' `lists`. The new classes are
/// numbered in the order of their first members.
///
/// Lists are compared by a hash. Should two collide, the bound may be weaker, but it still holds,
/// since the weights are fitted to the sets themselves in the end.
fn split(class_of: &[u32], lists: &Lists, class_of_entry: &[u32]) -> Vec<u32> {
    let mut numbers = HashMap::new();
    let mut split = Vec::with_capacity(class_of.len());
    for (&class, list) in class_of.iter().zip(lists.iter()) {
        let hashes = list.iter().map(|&entry| mix(u64::from(class_of_entry[entry as usize]) + 1));
        let hash = hashes.fold(0, u64::wrapping_add);
        let unused = numbers.len() as u32;
        split.push(*numbers.entry((class, hash)).or_insert(unused));
    }
    split
}

impl Classes {
    fn new(class_of: &[u32], lists: &Lists, class_of_entry: &[u32]) -> Self {
        let mut sizes = Vec::new();
        let mut class_lists = Lists::default();
        for (&class, list) in class_of.iter().zip(lists.iter()) {
            let is_first_member = class as usize == sizes.len();
            if is_first_member {
                sizes.push(0.0);
                class_lists.push(list.iter().map(|&entry| class_of_entry[entry as usize]));
            }
            sizes[class as usize] += 1.0;
        }
        Self { class_of: class_of.into(), sizes, lists: class_lists }
    }

    /// The sum over all members, given the value that the members of each class have.
    pub(crate) fn total(&self, values: &[f64]) -> f64 {
        values.iter().zip(&self.sizes).map(|(value, size)| value * size).sum()
    }
}
