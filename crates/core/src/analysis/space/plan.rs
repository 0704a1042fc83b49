//! The grid and duration of a wave's run, and the work that it may take.

use super::Grid;
use super::speed::{Dispersion, Front};
use crate::limits;
use crate::messages::Failure;

pub const FRAMES: usize = 120;
/// The length of a run, in times that a front takes to settle.
const GROWTH_TIMES: f64 = 34.0;
/// The length of a cell and of the longest step, in factors of e of the leading edge.
const CELL: f64 = 0.22;
const STEP: f64 = 0.16;
/// How far the cells reach beyond a front, in the same unit.
const MARGIN: f64 = 26.0;
/// How far a large introduction reaches each way, in the same unit.
const PLATEAU: f64 = 12.0;
/// The operations that a run is lengthened to.
const CHEAP: f64 = 4e8;
/// The operations past which a run takes longer cells.
const DEAR: f64 = 3e9;
/// The operations spent on a wave whose grid no one has chosen: some seconds' worth.
const USUAL_OPERATIONS: f64 = 8e9;

/// The speeds, lengths and times that a wave is expected to have.
pub struct Scales {
    pub fronts: [Front; 2],
    growth_rate: f64,
    settling_rate: f64,
    /// The steepness of the gentlest edge that may run ahead of each front.
    forerunners: [f64; 2],
    /// Whether these come from the linearisation. Otherwise they are rough, and the run must check its own grid.
    pub is_linear: bool,
    wind: f64,
    period: Option<f64>,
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

    /// From the rate at which many cases grow. `None` if none of the infected move.
    pub fn nonlinear(
        rate: f64,
        predicted: Option<[Front; 2]>,
        dispersion: &Dispersion<'_>,
    ) -> Option<Self> {
        let diffusivity = dispersion.largest_among_infected(&dispersion.movement.diffusivities);
        let wind = dispersion.largest_among_infected(&dispersion.movement.velocities);
        let pace = (rate * diffusivity).sqrt();
        let front = Front {
            speed: pace + wind,
            steepness: rate / if pace > 0.0 { pace } else { wind },
        };
        let forerunners = predicted.map_or([front.steepness; 2], |fronts| {
            fronts.map(|own| own.steepness.max(0.25 * front.steepness))
        });
        (front.speed > 0.0).then(|| Self {
            forerunners,
            ..Self::new([front; 2], rate, dispersion)
        })
    }

    fn new(fronts: [Front; 2], growth_rate: f64, dispersion: &Dispersion<'_>) -> Self {
        let velocities = &dispersion.movement.velocities;
        Self {
            fronts,
            growth_rate,
            settling_rate: growth_rate,
            forerunners: [f64::INFINITY; 2],
            is_linear: false,
            wind: velocities
                .iter()
                .fold(0.0, |fastest, velocity| velocity.abs().max(fastest)),
            period: dispersion.numbers.period(),
            size: velocities.len(),
            is_half: dispersion.movement.is_calm(),
        }
    }

    /// The speed of the faster front.
    pub fn pace(&self) -> f64 {
        self.fronts[0].speed.abs().max(self.fronts[1].speed.abs())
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
        let &Scales {
            fronts,
            growth_rate,
            period,
            ..
        } = scales;
        // An edge that is held in place, or only blown along, is as steep as the grid lets it be.
        let gentlest = Some(fronts[0].steepness.min(fronts[1].steepness))
            .filter(|steepness| steepness.is_finite())
            .unwrap_or(2.0 * growth_rate / scales.pace());
        let steepness = fronts.map(|front| front.steepness.min(4.0 * gentlest));
        let rate = (0..2)
            .map(|side| steepness[side] * fronts[side].speed.abs())
            .fold(2.0 * growth_rate, f64::max);
        let windiness = (scales.wind / scales.pace()).min(4.0);
        let usual_cell = CELL / steepness[0].max(steepness[1]) / (1.0 + 4.0 * windiness).sqrt();
        let cell = grid.cell.unwrap_or(usual_cell);
        let longest_step = period.map_or(f64::INFINITY, |period| period / 30.0);
        let mut plan = Self {
            days: GROWTH_TIMES / scales.settling_rate,
            cell,
            step: (STEP / rate).min(longest_step),
            edges: steepness.map(f64::recip),
            margins: [0, 1].map(|side| {
                (MARGIN / steepness[side].min(scales.forerunners[side])).max(8.0 * cell)
            }),
            plateau: if scales.is_linear {
                0.0
            } else {
                PLATEAU / gentlest
            },
            stride: FRAMES / 6,
            usual_cell,
        };
        // A longer run measures better, so one that is cheap is lengthened.
        let shortest = operations(plan.cells(scales, plan.days), scales.size) * plan.steps();
        plan.days = grid
            .days
            .unwrap_or((CHEAP / shortest).sqrt().clamp(1.0, 2.5) * plan.days);
        if let Some(period) = period {
            // A stride must be a whole number of periods.
            let periods = (plan.days / period).ceil().max(5.0);
            let (strides, each) = if periods < 6.0 {
                (periods, 1.0)
            } else {
                (6.0, (periods / 6.0).round())
            };
            (plan.days, plan.stride) = (strides * each * period, FRAMES / strides as usize);
        }
        if grid.days.or(grid.cell).is_none() {
            // Longer cells save work on the steps too, unless the seasons limit those.
            let factor = (plan.operations(scales) / DEAR).sqrt().clamp(1.0, 2.0);
            plan = Self {
                step: (factor * plan.step).min(longest_step),
                ..plan.spaced(factor)
            };
        }
        plan
    }

    /// The same with cells and steps this many times as long.
    pub fn spaced(self, factor: f64) -> Self {
        Self {
            cell: factor * self.cell,
            step: factor * self.step,
            ..self
        }
    }

    fn steps(&self) -> f64 {
        self.days / self.step
    }

    /// Those of the whole run, if all goes as expected.
    fn operations(&self, scales: &Scales) -> f64 {
        let solved = self.cells(scales, 0.5 * self.days) * if scales.is_half { 0.5 } else { 1.0 };
        operations(solved, scales.size) * self.steps()
    }

    /// Those expected along the whole line on a day.
    fn cells(&self, scales: &Scales, day: f64) -> f64 {
        let spread = (scales.fronts[0].speed + scales.fronts[1].speed) * day;
        (spread + 2.0 * self.plateau + self.margins[0] + self.margins[1]) / self.cell
    }
}

/// Those of one step. On a few cells, it is the step itself that costs.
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
        let is_chosen = grid.days.or(grid.cell).is_some();
        Self {
            limit: if is_chosen {
                limits::WAVE_OPERATIONS
            } else {
                USUAL_OPERATIONS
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
