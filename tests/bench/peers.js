// What the site is measured against.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

/** npm's dopri as a script that defines `dopri`. */
export function dopriScript() {
  const folder = new URL("../node_modules/dopri/lib/", import.meta.url);
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".js"));
  const modules = files.map((file) => `"/${file.slice(0, -3)}"(exports, require) {\n${readFileSync(new URL(file, folder))}\n}`);
  return `{
    const [modules, loaded] = [{${modules.join(",")}}, {}];
    const load = (path) => {
      if (!loaded[path]) modules[path]((loaded[path] = {}), (name) => load(new URL(name, "file://" + path).pathname));
      return loaded[path];
    };
    window.dopri = load("/index");
  }`;
}

/** Runs in the page: `hawks` with the preset region-iii-seasonal, written by hand. It gives the infectious at each time. */
export function hawksByHand(times) {
  const [births, mu, delta, alpha1, alpha2, beta1, beta2] = [0.391389432, 1 / 25550, 1 / 21, 0.02, 0.03, 3, 0.7];
  const [gamma1, gamma2, eta, phi1, phi2] = [1 / 7, 1 / 15, 1 / 20, 1 / 7, 1 / 4];
  const rates = (t, y, d) => {
    const S = y[0], R = y[1], C1 = y[2], I1 = y[3], E1 = y[4], T1 = y[5], Z1 = y[6], Y1 = y[7], C2 = y[8];
    const I2 = y[9], E2 = y[10], T2 = y[11], Z2 = y[12], Y2 = y[13], V0 = y[14], V1 = y[15], V2 = y[16];
    const N = S + R + C1 + I1 + E1 + T1 + Z1 + Y1 + C2 + I2 + E2 + T2 + Z2 + Y2, M = V0 + V1 + V2;
    const A1 = (alpha1 * (I1 + Y1)) / N, A2 = (alpha2 * (I2 + Y2)) / N, B1 = (beta1 * V1) / M, B2 = (beta2 * V2) / M;
    d[0] = births - (mu + B1 + B2) * S;
    d[1] = gamma1 * Y1 + gamma2 * Y2 - mu * R;
    d[2] = B1 * S - (phi1 + mu) * C1;
    d[3] = phi1 * C1 - (gamma1 + mu) * I1;
    d[4] = gamma1 * I1 - (eta + mu) * E1;
    d[5] = eta * E1 - (B2 + mu) * T1;
    d[6] = B1 * T2 - (phi1 + mu) * Z1;
    d[7] = phi1 * Z1 - (gamma1 + mu) * Y1;
    d[8] = B2 * S - (phi2 + mu) * C2;
    d[9] = phi2 * C2 - (gamma2 + mu) * I2;
    d[10] = gamma2 * I2 - (eta + mu) * E2;
    d[11] = eta * E2 - (B1 + mu) * T2;
    d[12] = B2 * T1 - (phi2 + mu) * Z2;
    d[13] = phi2 * Z2 - (gamma2 + mu) * Y2;
    d[14] = 1 + Math.cos((2 * Math.PI * t) / 365) - (delta + A1 + A2) * V0;
    d[15] = A1 * V0 - delta * V1;
    d[16] = A2 * V0 - delta * V2;
    d[17] = (B1 + B2) * S + B1 * T2 + B2 * T1;
  };
  const start = [10000, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 300, 55, 15, 0];
  const control = { rtol: 1e-7, atol: 1e-30, stepSizeMin: 1e-40, maxSteps: 1e7 };
  return window.dopri.integrateDopri(rates, start, 0, times.at(-1), control)(times).map((y) => y[3] + y[7] + y[9] + y[13]);
}

/** The median milliseconds of one coherence in pycwt, on so many points and without a test of significance. */
export function pycwtCoherence(points) {
  const program = `
import numpy, pycwt, timeit
a, b = numpy.random.default_rng(1).normal(size=(2, ${points}))
print(1000 * numpy.median(timeit.repeat(lambda: pycwt.wct(a, b, 1, dj=1/12, s0=2, J=int(numpy.ceil(12 * numpy.log2(len(a) / 6))), sig=False), number=1, repeat=7)))`;
  return Number(execFileSync(process.env.PYTHON, ["-W", "ignore", "-c", program]));
}

/** The median milliseconds of `serotypes` for 40 years in heyoka, with its defaults, and the susceptible after ten. */
export function heyokaSerotypes() {
  const program = `
import heyoka, numpy, timeit
K = range(4)
pairs = [(j, k) for j in K for k in K if j != k]
fitness, once, first = [1, 1.03, 0.98, 1.01], [0.02, 0.04, 0.08, 0.05], [150, 40, 10, 3]
b, people, mu = 0.36, 1e6, 1 / (365 * 70)
S, R, S_m, tally, cases = heyoka.make_vars("S", "R", "S_m", "tally", "cases")
I, C, P, E_m, I_m = ([heyoka.expression(f"{name}{k}") for k in K] for name in ["I", "C", "P", "E_m", "I_m"])
Y = {pair: heyoka.expression("Y%d%d" % pair) for pair in pairs}
force = [b * 0.4 / people * I_m[k] for k in K]
source = [b * 0.5 * fitness[k] / people * (I[k] + 1.2 * heyoka.sum([Y[j, k] for j in K if j != k]) + 14 / 365) for k in K]
second = {(j, k): force[k] * P[j] for j, k in pairs}
firsts, bitten = [force[k] * S for k in K], [source[k] * S_m for k in K]
system = [
    (S, 0.16 * people, mu * people - heyoka.sum(firsts) - mu * S),
    (R, (0.828 - sum(once)) * people - 1.75 * sum(first), heyoka.sum(list(Y.values())) / 7 - mu * R),
    (S_m, 2 * people, people / 7 * (1 + 0.25 * heyoka.cos(2 * numpy.pi / 365 * heyoka.time)) - heyoka.sum(bitten) - S_m / 14),
    (tally, 0, heyoka.sum(list(second.values()))),
    (cases, 0, heyoka.sum(firsts + list(second.values()))),
    *[(I[k], first[k], firsts[k] - (1 / 7 + mu) * I[k]) for k in K],
    *[(C[k], 0.003 * people, I[k] / 7 - (1 / 547.5 + mu) * C[k]) for k in K],
    *[(P[j], once[j] * people, C[j] / 547.5 - heyoka.sum([second[j, k] for k in K if k != j]) - mu * P[j]) for j in K],
    *[(Y[j, k], first[k] / 4, second[j, k] - (1 / 7 + mu) * Y[j, k]) for j, k in pairs],
    *[(E_m[k], 4 * first[k], bitten[k] - (1 / 10 + 1 / 14) * E_m[k]) for k in K],
    *[(I_m[k], 5 * first[k], E_m[k] / 10 - I_m[k] / 14) for k in K],
]
start = [float(line[1]) for line in system]
solver = heyoka.taylor_adaptive([(name, rate) for name, _, rate in system], start)
def run():
    solver.time, solver.state[:] = 0.0, start
    return solver.propagate_grid(numpy.linspace(0, 14600, 2001))[-1]
print(1000 * numpy.median(timeit.repeat(run, number=1, repeat=31)), run()[500, 0])`;
  return String(execFileSync(process.env.PYTHON, ["-c", program])).split(" ").map(Number);
}

/** The median milliseconds of IPOPT on 52 weekly bite rates in `basic`, by multiple shooting with daily steps of RK4, and its optimum. */
export function casadiSchedule() {
  const program = `
import casadi, numpy, timeit
x, b = casadi.SX.sym("x", 8), casadi.SX.sym("b")
S, E, I, R, S_m, E_m, I_m, _ = casadi.vertsplit(x)
mu, N = 1 / (365 * 75), S + E + I + R
cases, bitten = b * 0.4 * I_m * S / N, b * 0.5 * S_m * I / N
rates = casadi.Function("rates", [x, b], [casadi.vertcat(
    mu * N - cases - mu * S, cases - E / 5 - mu * E, E / 5 - I / 7 - mu * I, I / 7 - mu * R,
    2 / 14 - bitten - S_m / 14, bitten - E_m / 10 - E_m / 14, E_m / 10 - I_m / 14, cases + 0.01 * (2 * b - 1) ** 2)])
end = x
for _ in range(7):
    k1 = rates(end, b)
    k2 = rates(end + k1 / 2, b)
    k3 = rates(end + k2 / 2, b)
    end = end + (k1 + 2 * k2 + 2 * k3 + rates(end + k3, b)) / 6
week = casadi.Function("week", [x, b], [end])
start = casadi.DM([0.9999, 0, 1e-4, 0, 2, 0, 0, 0])
states, bites = casadi.SX.sym("states", 8, 52), casadi.SX.sym("bites", 1, 52)
gaps = week.map(52)(casadi.horzcat(start, states[:, :-1]), bites) - states
problem = {"x": casadi.veccat(states, bites), "f": states[7, -1], "g": casadi.vec(gaps)}
solver = casadi.nlpsol("plan", "ipopt", problem, {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}})
guess = casadi.veccat(week.mapaccum(52)(start, 0.5), [0.5] * 52)
solve = lambda: solver(x0=guess, lbx=0, ubx=[numpy.inf] * 416 + [1] * 52, lbg=0, ubg=0)
print(1000 * numpy.median(timeit.repeat(solve, number=1, repeat=5)), 1e5 * float(solve()["f"]))`;
  return String(execFileSync(process.env.PYTHON, ["-c", program])).split(" ").map(Number);
}
