//! Just-in-time compilation of tapes to WebAssembly, in a host that can add functions to the
//! running program.

use super::{Binary, Tape, Unary, wasm};
use std::sync::OnceLock;

/// Takes the time, and the addresses of the state, of a tape's slots and of the results.
pub type Function = unsafe extern "C" fn(f64, *const f64, *const f64, *mut f64);

/// The longest tape that is compiled. Browsers allow a function 50,000 local variables.
const MAX_INSTRUCTIONS: usize = 40_000;

/// How the host loads and unloads compiled code.
pub struct Host {
    /// Instantiates a module and gives its export `run`, or `None` if the page forbids that. The
    /// module imports this program's memory as `env.memory`, and the functions with these
    /// addresses as `env.0` and so on.
    pub install: fn(module: &[u8], imports: &[usize]) -> Option<Function>,
    pub release: fn(Function),
}

static HOST: OnceLock<Host> = OnceLock::new();

/// # Safety
///
/// The host's `install` must return the function that the module exports, which must stay callable
/// until it is released.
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

extern "C" fn imported_unary<const INDEX: usize>(x: f64) -> f64 {
    IMPORTED[INDEX].apply(x)
}

extern "C" fn imported_power(base: f64, exponent: f64) -> f64 {
    Binary::Pow.apply(base, exponent)
}

/// The addresses of the functions that a module imports.
fn import_addresses() -> [usize; 7] {
    let functions = [
        imported_unary::<0> as *const (),
        imported_unary::<1> as _,
        imported_unary::<2> as _,
        imported_unary::<3> as _,
        imported_unary::<4> as _,
        imported_unary::<5> as _,
        imported_power as _,
    ];
    functions.map(|function| function as usize)
}

/// A tape's compiled function, with the lengths of the arrays that it reads and writes.
#[derive(Debug)]
pub(super) struct Compiled {
    function: Function,
    state_count: usize,
    slot_count: usize,
    result_count: usize,
}

impl Compiled {
    /// `None` without a host, if the tape is empty or too long, or if the host refuses.
    pub fn new(tape: &Tape) -> Option<Self> {
        let host = HOST.get()?;
        if !(1..MAX_INSTRUCTIONS).contains(&tape.instructions.len()) {
            return None;
        }
        let function = (host.install)(&wasm::module(tape), &import_addresses())?;
        Some(Self {
            function,
            state_count: tape.state_count,
            slot_count: tape.first_instruction_slot(),
            result_count: tape.len(),
        })
    }

    /// Does nothing, and returns `false`, if a slice is too short.
    #[inline(always)]
    #[expect(unsafe_code)]
    pub fn run(&self, t: f64, state: &[f64], slots: &[f64], results: &mut [f64]) -> bool {
        let are_long_enough = (state.len() >= self.state_count)
            & (slots.len() >= self.slot_count)
            & (results.len() >= self.result_count);
        if are_long_enough {
            // SAFETY: the host guarantees that this is the tape's function, whose code touches
            // nothing past these lengths.
            unsafe { (self.function)(t, state.as_ptr(), slots.as_ptr(), results.as_mut_ptr()) }
        }
        are_long_enough
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        if let Some(host) = HOST.get() {
            (host.release)(self.function);
        }
    }
}
