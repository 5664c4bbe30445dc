// Every change to a job's record is a Lua script. Each checks the state first, so that a late
// worker cannot revive a job. Each is safe to repeat, since a command whose reply was lost is sent
// again. Redis' clock is the only one that counts.
import type { Connection } from "../redis/connection.ts";
import type { Keys } from "./keys.ts";

const CLOCK = `
local function now()
  local time = redis.call('TIME')
  return string.format('%d', time[1] * 1000 + math.floor(time[2] / 1000))
end
`;

const PRELUDE = `${CLOCK}
local record, outcomes, history, holds, declines, packs, index, jobs, holding = unpack(KEYS)
local state, run, round, tasks, longestMs =
  unpack(redis.call('HMGET', record, 'state', 'run', 'round', 'tasks', 'longestMs'))
local active = state == 'queued' or state == 'running'
-- A script about one round takes its run and its number first.
local function current() return active and run == ARGV[1] and round == ARGV[2] end
local function isFinished() return redis.call('HLEN', outcomes) == tonumber(tasks) end
-- Redis lets a script that has begun with a deletion go on writing when it is out of memory.
local function evenIfFull() redis.call('HDEL', record, '') end
-- Sets the fields and values that a list has from some place on. Lua unpacks only so many at once.
local function setAll(key, list, from)
  local most = 4000
  for i = from, #list, most do
    redis.call('HSET', key, unpack(list, i, math.min(i + most - 1, #list)))
  end
end
local function openRound(number, stage, role, count)
  local time = now()
  redis.call('HSET', record, 'round', number, 'stage', stage, 'role', role, 'tasks', count,
    'roundStartedAt', time, 'enqueuedAt', time, 'longestMs', '')
  redis.call('UNLINK', outcomes, holds)
end
`;

const UPLOAD_SCRIPTS = {
  begin: `
    local id, version, input, store, lease = unpack(ARGV)
    redis.call('HSET', record, 'formatVersion', version, 'state', 'uploading', 'input', input,
      'createdAt', now(), 'run', 1, 'round', 0, 'stage', 'upload', 'tasks', 0)
    redis.call('PEXPIRE', record, lease)
    redis.call('SADD', jobs, id)
    redis.call('HSET', holding, id, store)`,
  renew: `
    if state ~= 'uploading' then return end
    for _, key in ipairs({ record, packs, index }) do redis.call('PEXPIRE', key, ARGV[1]) end`,
  register: `
    local lease, pack, size = unpack(ARGV, 1, 3)
    if state ~= 'uploading' then return 0 end
    redis.call('HSET', packs, pack, size)
    setAll(index, ARGV, 4)
    redis.call('PEXPIRE', packs, lease)
    redis.call('PEXPIRE', index, lease)
    return 1`,
  commit: `
    local spec, summary, blobs = unpack(ARGV)
    if state ~= 'uploading' then return state and 1 or 0 end
    if redis.call('HLEN', index) < tonumber(blobs) then return 0 end
    redis.call('HSET', record, 'state', 'queued', 'spec', spec, 'summary', summary)
    for _, key in ipairs({ record, packs, index }) do redis.call('PERSIST', key) end
    openRound(1, unpack(ARGV, 4))
    return 1`,
};

const TASK_SCRIPTS = {
  claim: `
    if not current() then return false end
    if state == 'queued' then
      evenIfFull()
      redis.call('HSET', record, 'state', 'running')
    end
    local positions, pending = {}, {}
    for position = ARGV[3], ARGV[4] - 1 do table.insert(positions, position) end
    if #positions == 0 then return pending end
    for i, outcome in ipairs(redis.call('HMGET', outcomes, unpack(positions))) do
      if not outcome then table.insert(pending, positions[i]) end
    end
    return pending`,
  hold: `
    local position, field, elapsedMs = unpack(ARGV, 3)
    if not current() or redis.call('HEXISTS', outcomes, position) == 1 then return false end
    if field ~= '' then
      evenIfFull()
      redis.call('HSET', holds, field, string.format('%d', now() - elapsedMs))
    end
    return longestMs or ''`,
  decline: `
    local worker, cause = unpack(ARGV, 3)
    if not current() then return 0 end
    redis.call('HSETNX', declines, worker, now() .. ' ' .. cause)
    return 1`,
  report: `
    local reported, tookMs, pack, size = unpack(ARGV, 3, 6)
    if not state or state == 'completed' then return 'gone' end
    if pack ~= '' then redis.call('HSET', packs, pack, size) end
    if not current() then return 'stale' end
    setAll(index, ARGV, 7)
    setAll(outcomes, cjson.decode(reported), 1)
    if tonumber(tookMs) > (tonumber(longestMs) or 0) then
      redis.call('HSET', record, 'longestMs', tookMs)
    end
    return isFinished() and 'finished' or 'open'`,
};

const ROUND_SCRIPTS = {
  finished: `
    if not current() or not isFinished() then return false end
    local startedAt = redis.call('HGET', record, 'roundStartedAt')
    return { startedAt, now(), redis.call('HGETALL', outcomes) }`,
  advance: `
    if not current() or not isFinished() then return 0 end
    redis.call('RPUSH', history, ARGV[3])
    openRound(round + 1, unpack(ARGV, 4))
    return 1`,
  complete: `
    if not current() then return 0 end
    redis.call('HDEL', record, 'spec')
    redis.call('UNLINK', outcomes, history, holds, declines)
    redis.call('HSET', record, 'state', 'completed', 'result', ARGV[3], 'finishedAt', now())
    return 1`,
  adopt: `
    if not current() then return 0 end
    if now() - (redis.call('HGET', record, 'enqueuedAt') or 0) < tonumber(ARGV[3]) then return 0 end
    redis.call('HSET', record, 'enqueuedAt', now())
    return 1`,
};

const LIFE_SCRIPTS = {
  stop: `
    local onlyRun, ending, cause = unpack(ARGV)
    if not active or (onlyRun ~= '' and onlyRun ~= run) then return 0 end
    evenIfFull()
    redis.call('UNLINK', holds, declines)
    redis.call('HSET', record, 'state', ending, 'error', cause, 'finishedAt', now())
    return 1`,
  resume: `
    if state ~= 'failed' and state ~= 'cancelled' then return 0 end
    redis.call('HSET', record, 'state', 'queued', 'run', run + 1, 'enqueuedAt', now())
    redis.call('HDEL', record, 'error', 'finishedAt')
    return 1`,
  restart: `
    local version, spec = unpack(ARGV, 1, 2)
    if not active or redis.call('HGET', record, 'formatVersion') - version >= 0 then return 0 end
    redis.call('HSET', record, 'formatVersion', version, 'spec', spec, 'run', run + 1)
    redis.call('UNLINK', history)
    openRound(1, unpack(ARGV, 3, 5))
    setAll(index, ARGV, 6)
    return 1`,
  erase: `
    redis.call('UNLINK', record, outcomes, history, holds, declines)
    redis.call('SREM', jobs, ARGV[1])`,
};

const JOB_SCRIPTS = { ...UPLOAD_SCRIPTS, ...TASK_SCRIPTS, ...ROUND_SCRIPTS, ...LIFE_SCRIPTS };

/** These take the set of workers. */
const WORKER_SCRIPTS = {
  heartbeat: `
    local time = now()
    redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, time)
    redis.call('ZADD', KEYS[1], time + ARGV[2], ARGV[1])
    redis.call('PEXPIRE', KEYS[1], ARGV[2])`,
  living: "return redis.call('ZRANGEBYSCORE', KEYS[1], now(), '+inf')",
  now: "return now()",
};

export type Argument = string | number | Buffer;

/** Runs the scripts on one connection. ioredis sends a script again if Redis has forgotten it. */
export class Scripts {
  private readonly redis: Connection;
  private readonly keys: Keys;

  constructor(redis: Connection, keys: Keys) {
    this.redis = redis;
    this.keys = keys;
  }

  onJob<Reply>(id: string, name: keyof typeof JOB_SCRIPTS, args: Argument[] = []): Promise<Reply> {
    const { keys } = this;
    const parts = ["record", "outcomes", "history", "holds", "declines", "packs", "index"] as const;
    const touched = [...parts.map((part) => keys[part](id)), keys.jobs, keys.holding];
    return this.run(name, PRELUDE + JOB_SCRIPTS[name], touched, args);
  }

  /** For a script that answers 1 if it did its work. */
  async succeeds(...call: Parameters<Scripts["onJob"]>): Promise<boolean> {
    return (await this.onJob(...call)) === 1;
  }

  onWorkers<Reply>(name: keyof typeof WORKER_SCRIPTS, args: Argument[] = []): Promise<Reply> {
    return this.run(name, CLOCK + WORKER_SCRIPTS[name], [this.keys.workers], args);
  }

  private run<Reply>(name: string, lua: string, keys: string[], args: Argument[]): Promise<Reply> {
    const command = `greedi:${name}`;
    if (!(command in this.redis))
      this.redis.defineCommand(command, { lua, numberOfKeys: keys.length });
    type Commands = Record<string, (keys: string[], args: Argument[]) => Promise<Reply>>;
    return (this.redis as unknown as Commands)[command](keys, args);
  }
}
