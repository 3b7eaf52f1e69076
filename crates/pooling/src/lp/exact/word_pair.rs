//! Two long numbers that a small matrix changes in place.
//!
//! With `UBig`, each such product allocates several times, which was most of the time of Euclid's algorithm.

use dashu_int::{UBig, Word};

const WORD_BITS: usize = Word::BITS as usize;

/// By place, lowest first: that word of each number. The last place is not zero in both.
pub struct WordPair(Vec<[Word; 2]>);

impl WordPair {
    pub fn new(numbers: &[UBig; 2]) -> Self {
        let words = numbers.each_ref().map(UBig::as_words);
        let places = words[0].len().max(words[1].len());
        let at = |place: usize| words.map(|number| number.get(place).copied().unwrap_or(0));
        Self((0..places).map(at).collect())
    }

    pub fn numbers(&self) -> [UBig; 2] {
        let words = |which: usize| Vec::from_iter(self.0.iter().map(|place| place[which]));
        [0, 1].map(|which| UBig::from_words(&words(which)))
    }

    /// Of the larger number.
    pub fn bit_len(&self) -> usize {
        let unused = |[first, second]: &[Word; 2]| (first | second).leading_zeros() as usize;
        self.0.len() * WORD_BITS - self.0.last().map_or(0, unused)
    }

    /// The numbers shifted right by so many `bits`, which must leave at most 63.
    pub fn without_lowest(&self, bits: usize) -> [i64; 2] {
        let places = self.0.get(bits / WORD_BITS..).unwrap_or_default();
        [0, 1].map(|which| {
            let words = places.iter().map(|place| u128::from(place[which]));
            let upper = words.rfold(0, |higher, word| (higher << WORD_BITS) | word);
            (upper >> (bits % WORD_BITS)) as i64
        })
    }

    /// Neither result may be negative. Entries of up to 2⁶¹ in size keep each sum below 2¹²⁷.
    pub fn multiply(&mut self, matrix: [[i64; 2]; 2]) {
        let mut carries = [0i128; 2];
        for place in &mut self.0 {
            let [first, second] = place.map(i128::from);
            for (which, [a, b]) in matrix.into_iter().enumerate() {
                let sum = carries[which] + i128::from(a) * first + i128::from(b) * second;
                place[which] = sum as Word;
                carries[which] = sum >> WORD_BITS;
            }
        }
        assert!(carries.iter().all(|&carry| carry >= 0));
        while carries != [0, 0] {
            self.0.push(carries.map(|carry| carry as Word));
            carries = carries.map(|carry| carry >> WORD_BITS);
        }
        while self.0.last() == Some(&[0, 0]) {
            self.0.pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::BitTest;

    use super::*;

    /// All ones, times the largest entries, gives the largest sums and carries.
    #[test]
    fn a_product_grows_and_shrinks_as_long_numbers_do() {
        let ones = (UBig::ONE << 256) - 1u8;
        let less = &ones - 5u8;
        let entry: i64 = 1 << 61;
        let mut pair = WordPair::new(&[ones.clone(), less.clone()]);
        pair.multiply([[entry, entry], [entry, -entry]]);
        let sum = (&ones + &less) << 61;
        assert_eq!(pair.bit_len(), sum.bit_len());
        assert_eq!(pair.without_lowest(315), [7, 0]);
        assert_eq!(pair.numbers(), [sum, UBig::from(5u8) << 61]);

        let mut pair = WordPair::new(&[ones, less]);
        pair.multiply([[1, -1], [0, 0]]);
        assert_eq!(pair.bit_len(), 3);
        assert_eq!(pair.without_lowest(200), [0, 0]);
        assert_eq!(pair.numbers(), [5u8.into(), UBig::ZERO]);
    }
}
