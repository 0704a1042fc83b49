// The weekly cases of San Juan, or a stand-in for them.
import { existsSync, readFileSync } from "node:fs";

const published = `${process.env.DENGUELAB_DATA ?? new URL("../../shared/data", import.meta.url).pathname}/noaa_san_juan.csv`;

/** Made-up weeks in the form of San Juan's, with outbreaks in 1994 and 1998, for where that file is not to hand. */
function madeUp() {
  const bump = (week, at, height) => height / Math.cosh((week - at) / 9) ** 2;
  const row = (week) => {
    const date = new Date(Date.UTC(1990, 3, 30 + 7 * week)).toISOString().slice(0, 10);
    return `${date},${Math.round(10 + ((week * 37) % 13) + bump(week, 234, 420) + bump(week, 434, 300))}`;
  };
  return ["week_start_date,total_cases", ...Array.from({ length: 520 }, (_, week) => row(week))].join("\n");
}

export const sanJuan = existsSync(published) ? readFileSync(published, "utf8") : madeUp();
