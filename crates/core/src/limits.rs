//! The sizes past which a model or a run is refused. All lie well above real use.

/// Bytes of model text.
pub const MODEL_BYTES: usize = 250_000;
/// Bytes in a scenario file.
pub const SCENARIO_BYTES: usize = 5_000_000;
/// Characters in a name.
pub const NAME_LENGTH: usize = 100;
/// Brackets, calls, signs and powers inside one another.
pub const NESTING: usize = 100;
/// Compartments and tallies together.
pub const COMPARTMENTS: usize = 500;
/// The highest strain number.
pub const STRAINS: u32 = 100;
/// Errors reported for one model text.
pub const ERRORS: usize = 100;
/// The length of a run or a period, in days.
pub const DAYS: f64 = 1e6;
/// Rows of output.
pub const ROWS: usize = 1_000_001;
/// Rows times series.
pub const VALUES: usize = 25_000_000;
/// Moments in one run at which a rate switches with time.
pub const SWITCHES: usize = 100_000;
/// Attempted steps in one run.
pub const STEPS: u64 = 2_000_000;
/// Arithmetic operations in one run, roughly counted.
pub const OPERATIONS: u64 = 4_000_000_000;
/// Inputs varied together for Sobol indices.
pub const SOBOL_INPUTS: usize = 40;
/// Rows of samples for Sobol indices.
pub const SOBOL_ROWS: usize = 65_536;
/// Cells along a line. A model of more than ten compartments gets fewer, by the square of their number.
pub const CELLS: usize = 20_000;
/// Arithmetic operations in one wave, roughly counted.
pub const WAVE_OPERATIONS: f64 = 1e11;
/// Control measures in one scenario.
pub const MEASURES: usize = 100;
/// Values in one schedule, over all its parameters.
pub const SCHEDULE_VALUES: usize = 400;
/// Chance runs in one ensemble.
pub const RUNS: usize = 20_000;
/// Leaps and single events in one chance run.
pub const EVENTS: u64 = 20_000_000;
/// Individuals in one compartment of a chance run.
pub const INDIVIDUALS: f64 = 1e15;
/// Inputs estimated in one fit.
pub const ESTIMATES: usize = 20;
/// Rows of data in one fit.
pub const FIT_ROWS: usize = 50_000;
/// In tracking, the rows times the cube of the number of states, which is the work of one pass.
pub const TRACKING_WORK: f64 = 1.2e9;
/// Points of one curve whose values use parameters.
pub const NAMED_POINTS: usize = 400;
/// Values of one index.
pub const INDEX_VALUES: usize = 1000;
/// Names, numbers and operations in a text once its indexes, sums and functions are written out.
pub const EXPANDED_TERMS: usize = 1_000_000;
/// What each element of an indexed line counts for, besides its own terms.
pub(crate) const TERMS_OF_A_LINE: usize = 20;
/// The shortest time between the repeats of a measure, in days.
pub const SHORTEST_REPEAT: f64 = 0.1;
