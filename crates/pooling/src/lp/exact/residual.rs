//! What is left of a right-hand side while its solution is lifted, in machine integers.
//!
//! Long numbers would do, but each step would then allocate for every entry of the matrix.

use dashu_int::IBig;

use super::residues::Residues;

/// One digit of an entry of a matrix.
pub struct Digit {
    pub row: u32,
    pub column: u32,
    pub place: u32,
    pub value: i64,
}

/// The right-hand side, less the matrix times the solution's digits so far, over the base to their number.
pub struct Residual<'a> {
    matrix: &'a [Digit],
    transposed: bool,
    field: Residues,
    /// Each equation has this many places, lowest first. Only the lowest is ever carried over, so the sums
    /// in them may exceed the base.
    width: usize,
    sums: Vec<i128>,
}

impl<'a> Residual<'a> {
    pub fn new(rhs: &[IBig], matrix: &'a [Digit], transposed: bool, field: Residues) -> Self {
        let of_rhs = rhs.iter().map(|entry| field.most_digits(entry));
        let of_matrix = matrix.iter().map(|digit| digit.place as usize + 1);
        // A product of two digits reaches into the next place.
        let width = of_rhs.chain(of_matrix).fold(1, usize::max) + 1;
        let mut sums = vec![0; rhs.len() * width];
        for (places, entry) in sums.chunks_mut(width).zip(rhs) {
            for (sum, digit) in places.iter_mut().zip(field.digits(entry)) {
                *sum = digit.into();
            }
        }
        Self {
            matrix,
            transposed,
            field,
            width,
            sums,
        }
    }

    /// By equation.
    pub fn lowest_digits(&self) -> Vec<u64> {
        let lowest = self.sums.iter().step_by(self.width);
        lowest.map(|&sum| self.field.of(sum)).collect()
    }

    /// Goes on to the next place, given the `solution` for [`Self::lowest_digits`].
    pub fn take_off(&mut self, solution: &[u64]) {
        for digit in self.matrix {
            let (unknown, equation) = match self.transposed {
                true => (digit.row, digit.column),
                false => (digit.column, digit.row),
            };
            let product = i128::from(digit.value) * i128::from(solution[unknown as usize]);
            let [low, high] = self.field.parted(product);
            let place = equation as usize * self.width + digit.place as usize;
            self.sums[place] -= low;
            self.sums[place + 1] -= high;
        }
        let base = i128::from(self.field.modulus());
        for places in self.sums.chunks_mut(self.width) {
            debug_assert_eq!(places[0] % base, 0);
            places[1] += places[0] / base;
            places.copy_within(1.., 0);
            places[self.width - 1] = 0;
        }
    }
}
