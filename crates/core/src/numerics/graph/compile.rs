//! Tapes as WebAssembly functions, in a host that can add such functions to the running program.

use super::{Binary, Tape, Unary, wasm};
use std::sync::OnceLock;

/// Takes the time, and the addresses of the state, of a tape's slots and of the results.
pub type Function = unsafe extern "C" fn(f64, *const f64, *const f64, *mut f64);

/// The longest tape that is compiled. Browsers allow a function 50,000 local variables.
const LONGEST: usize = 40_000;

pub struct Host {
    /// Instantiates a module and gives its export `run`, or `None` if the page forbids that. The module
    /// imports this program's memory as `env.memory`, and the functions with these addresses as `env.0` and so on.
    pub install: fn(module: &[u8], imports: &[usize]) -> Option<Function>,
    pub release: fn(Function),
}

static HOST: OnceLock<Host> = OnceLock::new();

/// # Safety
///
/// The host's `install` must give the module's own function, which must stay callable until it is released.
#[expect(unsafe_code)]
pub unsafe fn set_host(host: Host) {
    HOST.get_or_init(|| host);
}

/// The operations that WebAssembly lacks, in the order of their imports. The power follows them.
pub(super) const IMPORTED: [Unary; 6] = [
    Unary::Exp,
    Unary::Log,
    Unary::Sin,
    Unary::Cos,
    Unary::Tanh,
    Unary::Atan,
];

extern "C" fn unary<const PLACE: usize>(x: f64) -> f64 {
    IMPORTED[PLACE].apply(x)
}

extern "C" fn power(base: f64, exponent: f64) -> f64 {
    Binary::Pow.apply(base, exponent)
}

#[derive(Debug)]
pub(super) struct Compiled {
    function: Function,
    /// How many states and slots it reads, and how many results it writes.
    lengths: [usize; 3],
}

impl Compiled {
    pub fn new(tape: &Tape) -> Option<Self> {
        let host = HOST
            .get()
            .filter(|_| (1..LONGEST).contains(&tape.varying.len()))?;
        let imports = [
            unary::<0> as *const (),
            unary::<1> as _,
            unary::<2> as _,
            unary::<3> as _,
            unary::<4> as _,
            unary::<5> as _,
            power as _,
        ]
        .map(|function| function as usize);
        Some(Self {
            function: (host.install)(&wasm::module(tape), &imports)?,
            lengths: [tape.states, tape.first_varying(), tape.len()],
        })
    }

    /// Does nothing, and says so, if a slice is too short.
    #[inline(always)]
    #[expect(unsafe_code)]
    pub fn run(&self, t: f64, state: &[f64], slots: &[f64], results: &mut [f64]) -> bool {
        let fits = (state.len() >= self.lengths[0])
            & (slots.len() >= self.lengths[1])
            & (results.len() >= self.lengths[2]);
        if fits {
            // SAFETY: the host vouches for the function, whose code touches nothing past these lengths.
            unsafe { (self.function)(t, state.as_ptr(), slots.as_ptr(), results.as_mut_ptr()) }
        }
        fits
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        HOST.get()
            .into_iter()
            .for_each(|host| (host.release)(self.function));
    }
}
