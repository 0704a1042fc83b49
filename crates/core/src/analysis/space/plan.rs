//! The grid and duration of a wave's run, and the work that it may take.

use super::speed::{Dispersion, Front};
use super::{Grid, LEFT, RIGHT};
use crate::limits;
use crate::messages::Failure;

pub const FRAMES: usize = 120;
/// The length of a run, in times that a front takes to settle.
const SETTLING_TIMES: f64 = 34.0;
/// The length of a cell and of the longest step, in factors of e of the leading edge.
const CELL: f64 = 0.22;
const STEP: f64 = 0.16;
/// How far the cells reach beyond a front, in the same unit.
const MARGIN: f64 = 26.0;
/// How far a large introduction reaches each way, in the same unit.
const PLATEAU: f64 = 12.0;
/// The operations that a run is lengthened to.
const CHEAP_OPERATIONS: f64 = 4e8;
/// The operations past which a run takes longer cells.
const COSTLY_OPERATIONS: f64 = 3e9;
/// The operations spent on a wave whose grid no one has chosen: some seconds' worth.
const USUAL_OPERATIONS: f64 = 8e9;

/// The speeds, lengths and times that a wave is expected to have.
pub struct Scales {
    pub fronts: [Front; 2],
    growth_rate: f64,
    settling_rate: f64,
    /// The steepness of the gentlest edge that may run ahead of each front.
    gentlest_steepness: [f64; 2],
    /// Whether these come from the linearisation. Otherwise they are rough, and the run must check its grid.
    pub is_linear: bool,
    wind: f64,
    period: Option<f64>,
    /// The compartments in a cell.
    size: usize,
    /// With no wind the line is symmetric, and half of it is enough.
    pub is_half: bool,
}

impl Scales {
    pub fn linear(
        fronts: [Front; 2],
        growth_rate: f64,
        dispersion: &mut Dispersion<'_>,
    ) -> Result<Self, Failure> {
        let settling_rate = dispersion
            .settling_rate(fronts)?
            .clamp(0.3 * growth_rate, growth_rate);
        Ok(Self {
            settling_rate,
            is_linear: true,
            ..Self::new(fronts, growth_rate, dispersion)
        })
    }

    /// The scales of a wave, estimated from the growth `rate` of a large infection; `None` if none
    /// of the infected move.
    pub fn nonlinear(
        rate: f64,
        predicted: Option<[Front; 2]>,
        dispersion: &Dispersion<'_>,
    ) -> Option<Self> {
        let diffusivity = dispersion.largest_among_infected(&dispersion.movement.diffusivities);
        let wind = dispersion.largest_among_infected(&dispersion.movement.velocities);
        let diffusive_speed = (rate * diffusivity).sqrt();
        let typical_speed = if diffusive_speed > 0.0 {
            diffusive_speed
        } else {
            wind
        };
        let front = Front {
            speed: diffusive_speed + wind,
            steepness: rate / typical_speed,
        };
        let gentlest_steepness = match predicted {
            Some(fronts) => fronts.map(|linear| linear.steepness.max(0.25 * front.steepness)),
            None => [front.steepness; 2],
        };
        (front.speed > 0.0).then(|| Self {
            gentlest_steepness,
            ..Self::new([front; 2], rate, dispersion)
        })
    }

    fn new(fronts: [Front; 2], growth_rate: f64, dispersion: &Dispersion<'_>) -> Self {
        let velocities = &dispersion.movement.velocities;
        Self {
            fronts,
            growth_rate,
            settling_rate: growth_rate,
            gentlest_steepness: [f64::INFINITY; 2],
            is_linear: false,
            wind: velocities
                .iter()
                .fold(0.0, |fastest, velocity| velocity.abs().max(fastest)),
            period: dispersion.reproduction.period(),
            size: velocities.len(),
            is_half: dispersion.movement.has_no_wind(),
        }
    }

    fn longest_step(&self) -> f64 {
        self.period.map_or(f64::INFINITY, |period| period / 30.0)
    }

    pub fn fastest_speed(&self) -> f64 {
        let [left, right] = self.fronts;
        left.speed.abs().max(right.speed.abs())
    }
}

/// The domain, grid and duration of a run.
#[derive(Clone, Copy)]
pub struct Plan {
    pub days: f64,
    pub cell: f64,
    pub step: f64,
    /// The km over which infection falls by a factor of e ahead of each front.
    pub edges: [f64; 2],
    /// How far the cells reach beyond each front, in km.
    pub margins: [f64; 2],
    /// How far the whole introduction reaches each way before it tails off, in km.
    pub plateau: f64,
    /// The frames over which a front's advance is measured: a whole number of periods, if there are seasons.
    pub stride: usize,
    /// The cell that would have been chosen from the model.
    pub usual_cell: f64,
}

impl Plan {
    pub fn new(scales: &Scales, grid: Grid) -> Self {
        let mut plan = Self::shortest(scales, grid.cell);
        // A longer run measures better, so one that is cheap is lengthened.
        let least_work = operations(plan.cells(scales, plan.days), scales.size) * plan.steps();
        let lengthening = (CHEAP_OPERATIONS / least_work).sqrt().clamp(1.0, 2.5);
        plan.days = grid.days.unwrap_or(lengthening * plan.days);
        if let Some(period) = scales.period {
            plan.align_with_period(period);
        }
        if grid.is_automatic() {
            // Longer cells save work on the steps too, unless the seasons limit those.
            let factor = (plan.operations(scales) / COSTLY_OPERATIONS)
                .sqrt()
                .clamp(1.0, 2.0);
            plan = plan.coarsened_by(factor);
            plan.step = plan.step.min(scales.longest_step());
        }
        plan
    }

    /// The shortest run in which the fronts settle, on a grid that resolves their edges.
    fn shortest(scales: &Scales, chosen_cell: Option<f64>) -> Self {
        let fronts = scales.fronts;
        // An edge that stands still, or is only blown along, is as steep as the grid lets it be.
        let mut gentlest = fronts[LEFT].steepness.min(fronts[RIGHT].steepness);
        if !gentlest.is_finite() {
            gentlest = 2.0 * scales.growth_rate / scales.fastest_speed();
        }
        let steepness = fronts.map(|front| front.steepness.min(4.0 * gentlest));
        let fastest_rate = [LEFT, RIGHT]
            .into_iter()
            .map(|side| steepness[side] * fronts[side].speed.abs())
            .fold(2.0 * scales.growth_rate, f64::max);
        let relative_wind = (scales.wind / scales.fastest_speed()).min(4.0);
        let steepest = steepness[LEFT].max(steepness[RIGHT]);
        let usual_cell = CELL / steepest / (1.0 + 4.0 * relative_wind).sqrt();
        let cell = chosen_cell.unwrap_or(usual_cell);
        let margin = |side: usize| {
            let gentlest = steepness[side].min(scales.gentlest_steepness[side]);
            (MARGIN / gentlest).max(8.0 * cell)
        };
        Self {
            days: SETTLING_TIMES / scales.settling_rate,
            cell,
            step: (STEP / fastest_rate).min(scales.longest_step()),
            edges: steepness.map(f64::recip),
            margins: [LEFT, RIGHT].map(margin),
            plateau: if scales.is_linear {
                0.0
            } else {
                PLATEAU / gentlest
            },
            stride: FRAMES / 6,
            usual_cell,
        }
    }

    /// Makes the run five or six strides, each a whole number of periods.
    fn align_with_period(&mut self, period: f64) {
        let periods = (self.days / period).ceil().max(5.0);
        let strides = periods.min(6.0);
        let periods_in_stride = (periods / strides).round();
        self.days = strides * periods_in_stride * period;
        self.stride = FRAMES / strides as usize;
    }

    /// This plan with cells and time steps `factor` times as long.
    pub fn coarsened_by(self, factor: f64) -> Self {
        Self {
            cell: factor * self.cell,
            step: factor * self.step,
            ..self
        }
    }

    fn steps(&self) -> f64 {
        self.days / self.step
    }

    /// The expected number of arithmetic operations in the whole run.
    fn operations(&self, scales: &Scales) -> f64 {
        let solved = self.cells(scales, 0.5 * self.days) * if scales.is_half { 0.5 } else { 1.0 };
        operations(solved, scales.size) * self.steps()
    }

    /// The expected number of cells along the whole line on `day`.
    fn cells(&self, scales: &Scales, day: f64) -> f64 {
        let [left, right] = scales.fronts;
        let invaded = (left.speed + right.speed) * day;
        (invaded + 2.0 * self.plateau + self.margins[LEFT] + self.margins[RIGHT]) / self.cell
    }
}

/// The number of arithmetic operations in one time step, with a floor for the overhead that
/// dominates when cells are few.
fn operations(cells: f64, size: usize) -> f64 {
    (cells * (size * (size + 6).pow(2)) as f64).max(1e4)
}

/// The work that all the runs of one wave may take together.
pub struct Budget {
    limit: f64,
    pub spent: f64,
    size: usize,
}

impl Budget {
    pub fn new(scales: &Scales, grid: Grid) -> Self {
        Self {
            limit: if grid.is_automatic() {
                USUAL_OPERATIONS
            } else {
                limits::WAVE_OPERATIONS
            },
            spent: 0.0,
            size: scales.size,
        }
    }

    pub fn allows(&self, operations: f64) -> bool {
        self.spent + operations <= self.limit
    }

    pub fn spend_on_step(&mut self, cells: usize) {
        self.spent += operations(cells as f64, self.size);
    }

    /// Refuses a plan that is too large even if all goes as expected.
    pub fn check_plan(&self, plan: &Plan, scales: &Scales) -> Result<(), Failure> {
        let cells = plan.cells(scales, plan.days);
        self.check_cells(cells)?;
        if self.allows(plan.operations(scales)) {
            Ok(())
        } else {
            Err(Failure::WaveTooLong {
                cells,
                steps: plan.steps(),
            })
        }
    }

    pub fn check_cells(&self, cells: f64) -> Result<(), Failure> {
        let limit = limits::CELLS as f64 * (100.0 / (self.size * self.size) as f64).min(1.0);
        if cells <= limit {
            Ok(())
        } else {
            Err(Failure::GridTooLarge { cells, limit })
        }
    }
}
