// What a metric does to the squared Euclidean distance between two vectors.

export const SQUARED: u32 = 0;
export const ROOT: u32 = 1;
/** Half the angle between two unit vectors. */
export const HALF_ANGLE: u32 = 2;
