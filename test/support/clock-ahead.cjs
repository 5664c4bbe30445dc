// Loaded with `node --require`, it puts the process' clock an hour ahead.
const { now } = Date;
Date.now = () => now() + 3_600_000;
