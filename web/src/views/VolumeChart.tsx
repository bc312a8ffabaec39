import type { JSX } from "preact";
import type { Statistics } from "../types";
import { counted, day, moment, timeOfDay } from "../words";

const WIDTH = 1200;
const HEIGHT = 150;
const LEFT = 44;
const LABELS = 8;

/** The least of 2, 4, 10, 20, 40, ... that reaches `most`, so that its half is whole too. */
function roundUp(most: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(most, 1)));
  return [2, 4, 10].map((factor) => factor * power).find((top) => top >= most) ?? most;
}

/** Calls as wide hollow bars, and the incidents they made as narrow solid ones inside. */
export function VolumeChart({ volume, step_s }: Statistics): JSX.Element {
  const top = roundUp(
    Math.max(...volume.map(({ calls, incidents }) => Math.max(calls, incidents))),
  );
  const slot = (WIDTH - LEFT) / volume.length;
  const y = (count: number): number => HEIGHT * (1 - count / top);
  const label = (time: string): string => (step_s > 3600 ? day(time) : timeOfDay(time).slice(0, 5));
  const total = (of: "calls" | "incidents"): number =>
    volume.reduce((sum, bucket) => sum + bucket[of], 0);
  const summary = `${counted(total("calls"), "call")} and ${counted(total("incidents"), "incident")}`;

  return (
    <>
      <p class="legend">
        <span class="swatch calls" /> {counted(total("calls"), "call")}{" "}
        <span class="swatch incidents" /> {counted(total("incidents"), "incident")}
      </p>
      <svg
        class="chart"
        viewBox={`0 -10 ${WIDTH} ${HEIGHT + 32}`}
        role="img"
        aria-label={`${summary} over time`}
      >
        {[0, top / 2, top].map((count) => (
          <g key={count}>
            <line x1={LEFT} x2={WIDTH} y1={y(count)} y2={y(count)} />
            <text x={LEFT - 8} y={y(count) + 4} text-anchor="end">
              {count}
            </text>
          </g>
        ))}
        {volume.map(({ from, calls, incidents }, index) => (
          <g key={from} transform={`translate(${LEFT + index * slot})`}>
            <title>
              {moment(from)}: {counted(calls, "call")}, {counted(incidents, "incident")}
            </title>
            <rect
              class="calls"
              x={slot * 0.1}
              width={slot * 0.8}
              y={y(calls)}
              height={HEIGHT - y(calls)}
            />
            <rect
              class="incidents"
              x={slot * 0.28}
              width={slot * 0.44}
              y={y(incidents)}
              height={HEIGHT - y(incidents)}
            />
            {index % Math.ceil(volume.length / LABELS) === 0 && index < volume.length * 0.94 && (
              <text y={HEIGHT + 18}>{label(from)}</text>
            )}
          </g>
        ))}
      </svg>
    </>
  );
}
