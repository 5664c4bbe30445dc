import type { Redis } from "ioredis";
import type { Keys } from "./keys.ts";

const CLOCK = `
local function now()
  local time = redis.call('TIME')
  return string.format('%d', time[1] * 1000 + math.floor(time[2] / 1000))
end
`;

const PRELUDE = `${CLOCK}
local record, outcomes, history, manifest, jobs, holding = unpack(KEYS)
local state, run, round = unpack(redis.call('HMGET', record, 'state', 'run', 'round'))
local active = state == 'queued' or state == 'running'
local function current() return active and run == ARGV[1] and round == ARGV[2] end
-- Redis lets a script that has begun with a deletion go on writing when it is out of memory.
local function evenIfFull() redis.call('HDEL', record, '') end
local function openRound(number, stage, tasks)
  redis.call('HSET', record, 'round', number, 'stage', stage, 'tasks', tasks, 'roundStartedAt', now())
  redis.call('UNLINK', outcomes)
end
`;

/**
 * Every change to a job's record. Each checks the state first, so that a late worker cannot revive a job,
 * and each is safe to repeat, since a command whose reply was lost is sent again.
 */
const JOB_SCRIPTS = {
  begin: `
    local id, version, input, folder, lease = unpack(ARGV)
    redis.call('HSET', record, 'formatVersion', version, 'state', 'uploading', 'input', input, 'createdAt', now(),
      'run', 1, 'round', 0, 'stage', 'upload', 'tasks', 0)
    redis.call('PEXPIRE', record, lease)
    redis.call('SADD', jobs, id)
    redis.call('HSET', holding, id, folder)`,
  renew: `
    if state ~= 'uploading' then return end
    redis.call('PEXPIRE', record, ARGV[1])
    redis.call('PEXPIRE', manifest, ARGV[1])`,
  register: `
    local name, entry, lease = unpack(ARGV)
    if not state or state == 'completed' then return false end
    evenIfFull()
    redis.call('HSET', manifest, name, entry)
    if state == 'uploading' then redis.call('PEXPIRE', manifest, lease) end
    return state`,
  commit: `
    local spec, summary, stage, tasks = unpack(ARGV)
    if state ~= 'uploading' then return state and 1 or 0 end
    redis.call('HSET', record, 'state', 'queued', 'spec', spec, 'summary', summary)
    redis.call('PERSIST', record)
    redis.call('PERSIST', manifest)
    openRound(1, stage, tasks)
    return 1`,
  claim: `
    if not current() or redis.call('HEXISTS', outcomes, ARGV[3]) == 1 then return 0 end
    if state == 'queued' then
      evenIfFull()
      redis.call('HSET', record, 'state', 'running')
    end
    return 1`,
  report: `
    if not current() then return end
    evenIfFull()
    if redis.call('HSETNX', outcomes, ARGV[3], ARGV[4]) == 1 then redis.call('HSET', record, 'reportedAt', now()) end`,
  advance: `
    if not current() then return 0 end
    redis.call('RPUSH', history, ARGV[3])
    openRound(round + 1, ARGV[4], ARGV[5])
    return 1`,
  complete: `
    if not current() then return 0 end
    redis.call('HDEL', record, 'spec')
    redis.call('UNLINK', outcomes, history)
    redis.call('HSET', record, 'state', 'completed', 'result', ARGV[3], 'finishedAt', now())
    return 1`,
  stop: `
    local onlyRun, ending, cause = unpack(ARGV)
    if not active or (onlyRun ~= '' and onlyRun ~= run) then return false end
    evenIfFull()
    redis.call('HSET', record, 'state', ending, 'error', cause, 'finishedAt', now())
    return { run, round }`,
  resume: `
    if state ~= 'failed' and state ~= 'cancelled' then return 0 end
    redis.call('HSET', record, 'state', 'queued', 'run', run + 1)
    redis.call('HDEL', record, 'error', 'finishedAt')
    return 1`,
  restart: `
    local version, spec, stage, tasks = unpack(ARGV)
    if not active or tonumber(redis.call('HGET', record, 'formatVersion')) >= tonumber(version) then
      return 0
    end
    redis.call('UNLINK', history)
    redis.call('HSET', record, 'formatVersion', version, 'spec', spec, 'run', run + 1)
    openRound(1, stage, tasks)
    return 1`,
  erase: `
    redis.call('UNLINK', record, outcomes, history)
    redis.call('SREM', jobs, ARGV[1])`,
};

/** These take the set of workers. Redis' clock is the only one that counts. */
const WORKER_SCRIPTS = {
  heartbeat: `
    redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now())
    redis.call('ZADD', KEYS[1], now() + ARGV[2], ARGV[1])
    redis.call('PEXPIRE', KEYS[1], ARGV[2])`,
  living: "return redis.call('ZRANGEBYSCORE', KEYS[1], now(), '+inf')",
};

type Argument = string | number;

function run(
  redis: Redis,
  name: string,
  lua: string,
  keys: string[],
  args: Argument[],
): Promise<unknown> {
  const command = `greedi:${name}`;
  if (!(command in redis)) redis.defineCommand(command, { lua, numberOfKeys: keys.length });
  return (redis as unknown as Record<string, (...args: Argument[]) => Promise<unknown>>)[command](
    ...keys,
    ...args,
  );
}

export function runJobScript(
  redis: Redis,
  keys: Keys,
  id: string,
  name: keyof typeof JOB_SCRIPTS,
  ...args: Argument[]
): Promise<unknown> {
  const touched = [
    keys.record(id),
    keys.outcomes(id),
    keys.history(id),
    keys.manifest(id),
    keys.jobs,
    keys.holding,
  ];
  return run(redis, name, PRELUDE + JOB_SCRIPTS[name], touched, args);
}

export function runWorkerScript(
  redis: Redis,
  keys: Keys,
  name: keyof typeof WORKER_SCRIPTS,
  ...args: Argument[]
): Promise<unknown> {
  return run(redis, name, CLOCK + WORKER_SCRIPTS[name], [keys.workers], args);
}
