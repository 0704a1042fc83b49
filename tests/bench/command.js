// Ways of timing the command.
import { execFileSync, spawnSync } from "node:child_process";

/**
 * Patches of seven compartments in a ring. Mosquitoes bite the neighbours too, and only the first patch has cases.
 * `hatching` gives a patch's factor on its new mosquitoes, and `biting` what counts of its infectious ones.
 */
export const ring = (patches, { hatching = () => "1", biting = (k) => `Z${k}` } = {}) => {
  const patch = (k) => {
    const [people, before, after] = [10000 + 500 * (k % 7), (k + patches - 1) % patches, (k + 1) % patches];
    return `state S${k} = ${people}\ninfected E${k} = 0\ninfected I${k} = ${k === 0 ? "i0" : 0}\nstate R${k} = 0
      state X${k} = m*${people}\ninfected Y${k} = 0\ninfected Z${k} = 0\nlet N${k} = S${k} + E${k} + I${k} + R${k}
      -> S${k} : N${k}/27375\nS${k} => E${k} : b*0.4*${biting(k)}*S${k}/N${k}\nE${k} -> I${k} : E${k}/5\nI${k} -> R${k} : I${k}/7
      -> X${k} : m*${people}/14*(${hatching(k)})\nY${k} -> Z${k} : Y${k}/10
      X${k} => Y${k} : b*0.5*X${k}*((1 - c)*I${k}/N${k} + c/2*(I${before}/N${before} + I${after}/N${after}))
      ${[..."SEIRXYZ"].map((name) => `${name}${k} -> : ${name}${k}/${"XYZ".includes(name) ? 14 : 27375}`).join("\n")}`;
  };
  const all = Array.from({ length: patches }, (_, k) => k);
  const group = (title, names) => `group "${title}" : ${all.flatMap((k) => [...names].map((name) => name + k)).join(", ")}`;
  const parameters = "period 365\nparam b = 0.5 in 0..1\nparam m = 2 in 0.1..6\nparam c = 0.05 in 0..0.5\nparam i0 = 10 in 1..100";
  return [parameters, ...all.map(patch), group("People", "SEIR"), group("Mosquitoes", "XYZ")].join("\n");
};

export const output = (parts, input) => execFileSync(process.env.DENGUELAB, parts, { input, maxBuffer: 1e9, encoding: "utf8", stdio: "pipe" });

/** The milliseconds of one run, by the clock and in processor time. */
function timed(parts, input) {
  const script = 'TIMEFORMAT="%3R %3U %3S"; time "$@" >/dev/null 2>&1';
  const { status, stderr } = spawnSync("bash", ["-c", script, "-", process.env.DENGUELAB, ...parts], { input, encoding: "utf8", env: { ...process.env, LC_ALL: "C" } });
  if (status !== 0) throw new Error(`denguelab ${parts.join(" ")} failed`);
  const [clock, user, system] = stderr.split(" ").map((seconds) => 1000 * seconds);
  return { clock, processor: user + system };
}

/** The least of one kind of time for each of some commands, given as their arguments and input. They take turns, and a neighbour can only add. */
export function commandTimes(kind, commands, runs) {
  const rounds = Array.from({ length: runs }, () => commands.map(([parts, input]) => timed(parts, input)[kind]));
  return commands.map((_, at) => Math.min(...rounds.map((times) => times[at])));
}
