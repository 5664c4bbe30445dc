// The circle that a pick covers, in the picture's own coordinates.
import { EARTH_RADIUS_KM } from "@greedi/core";
import type { Result } from "@greedi/mapreduce";

const CORNERS = 36;
const RADIANS_PER_DEGREE = Math.PI / 180;

interface Place {
  x: number;
  y: number;
}

/**
 * The place that lies `km` from the start along a bearing, in degrees of longitude and latitude.
 */
function travel({ x, y }: Place, km: number, bearing: number): Place {
  const arc = km / EARTH_RADIUS_KM;
  const from = y * RADIANS_PER_DEGREE;
  const sine = Math.sin(from) * Math.cos(arc) + Math.cos(from) * Math.sin(arc) * Math.cos(bearing);
  const eastwards = Math.atan2(
    Math.sin(bearing) * Math.sin(arc) * Math.cos(from),
    Math.cos(arc) - Math.sin(from) * sine,
  );
  return { x: x + eastwards / RADIANS_PER_DEGREE, y: Math.asin(sine) / RADIANS_PER_DEGREE };
}

/** A closed line around a pick, if the job has a radius and its metric makes that a circle. */
export function outlineAround(
  center: Place,
  { parameters, metric, normalize }: Result,
): Place[] | undefined {
  const radius = parameters?.radius;
  if (typeof radius !== "number" || normalize !== "none") return undefined;
  const angles = Array.from(
    { length: CORNERS + 1 },
    (_, corner) => (2 * Math.PI * corner) / CORNERS,
  );
  if (metric === "haversine") return angles.map((angle) => travel(center, radius, angle));
  if (metric !== "euclidean" && metric !== "sqeuclidean") return undefined;
  const length = metric === "euclidean" ? radius : Math.sqrt(radius);
  return angles.map((angle) => ({
    x: center.x + length * Math.sin(angle),
    y: center.y + length * Math.cos(angle),
  }));
}
