//! The operations of an expression and their values. Every operation propagates NaN.

use super::trigonometry;

/// An operation on one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Exp,
    Log,
    Sqrt,
    Sin,
    Cos,
    Abs,
    Floor,
    Tanh,
    Atan,
}

/// An operation on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
    /// 1 when the left is below the right, else 0.
    Less,
}

impl Unary {
    #[inline]
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Neg => -x,
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
            Self::Sqrt => x.sqrt(),
            Self::Sin => trigonometry::sin(x),
            Self::Cos => trigonometry::cos(x),
            Self::Abs => x.abs(),
            Self::Floor => x.floor(),
            Self::Tanh => libm::tanh(x),
            Self::Atan => libm::atan(x),
        }
    }
}

impl Binary {
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Pow => a.powf(b),
            // As in WebAssembly, −0 is below 0.
            Self::Min => std::cmp::min_by(a, b, f64::total_cmp),
            Self::Max => std::cmp::max_by(a, b, f64::total_cmp),
            Self::Less => f64::from(a < b),
        }
    }
}

/// The value of `if`: the branch that is not taken may be anything.
#[inline]
pub fn select(test: f64, yes: f64, no: f64) -> f64 {
    if test == 0.0 {
        no
    } else if test.is_nan() {
        f64::NAN
    } else {
        yes
    }
}
