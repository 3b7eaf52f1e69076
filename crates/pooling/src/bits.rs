//! Sets of outputs or of rows, as slices of 64-bit words so that callers choose where they live.

/// Words in a set over `members` outputs. Never zero, so that sets can be stored back to back.
pub fn words(members: usize) -> usize {
    members.div_ceil(64).max(1)
}

pub fn empty(members: usize) -> Vec<u64> {
    vec![0; words(members)]
}

pub fn full(members: usize) -> Vec<u64> {
    let mut set = vec![u64::MAX; members / 64];
    set.resize(words(members), (1 << (members % 64)) - 1);
    set
}

pub fn insert(set: &mut [u64], member: usize) {
    set[member / 64] |= 1 << (member % 64);
}

pub fn remove(set: &mut [u64], member: usize) {
    set[member / 64] &= !(1 << (member % 64));
}

pub fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

pub fn is_empty(set: &[u64]) -> bool {
    set.iter().all(|&word| word == 0)
}

pub fn is_subset(part: &[u64], whole: &[u64]) -> bool {
    part.iter()
        .zip(whole)
        .all(|(part, whole)| part & !whole == 0)
}

/// The members in increasing order.
pub fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    let mut index = 0;
    let mut word = set[0];
    std::iter::from_fn(move || {
        while word == 0 {
            index += 1;
            word = *set.get(index)?;
        }
        let bit = word.trailing_zeros() as usize;
        word &= word - 1;
        Some(index * 64 + bit)
    })
}

pub fn retain(set: &mut [u64], mut keep: impl FnMut(usize) -> bool) {
    for (index, word) in set.iter_mut().enumerate() {
        for bit in members(&[*word]) {
            *word &= !(u64::from(!keep(index * 64 + bit)) << bit);
        }
    }
}

pub fn toggle(set: &mut [u64], member: usize) {
    set[member / 64] ^= 1 << (member % 64);
}

pub fn first(set: &[u64]) -> Option<usize> {
    members(set).next()
}

/// The greatest member within `range`.
#[inline]
pub fn last_within(set: &[u64], mut range: std::ops::Range<usize>) -> Option<usize> {
    while !range.is_empty() {
        let last = range.end - 1;
        let up_to_last = set[last / 64] << (63 - last % 64);
        if up_to_last != 0 {
            return Some(last - up_to_last.leading_zeros() as usize)
                .filter(|member| range.contains(member));
        }
        range.end = last - last % 64;
    }
    None
}
