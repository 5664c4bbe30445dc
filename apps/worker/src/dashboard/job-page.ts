import type { JobStatus } from "@greedi/cluster";
import { counted, formatNumber } from "@greedi/core";
import type { Result, SelectedElement } from "@greedi/mapreduce";
import { html } from "hono/html";
import {
  describeWorkers,
  formatTime,
  type Html,
  layout,
  progressBar,
  staffingAlert,
  stageOf,
  stateLabel,
} from "./layout.ts";
import { describeResult } from "./outcomes.ts";

const MOST_PICKS_SHOWN = 200;

function listOf(lines: string[]): Html | undefined {
  return lines.length > 0 ? html`${lines.map((line) => html`<div>${line}</div>`)}` : undefined;
}

function jobFacts(job: JobStatus): Html {
  const { n, shards, finishedAt } = job;
  const isCompleted = job.state === "completed";
  const facts = {
    State: stateLabel(job),
    Cause: job.error,
    Input: n === undefined ? job.input : `${job.input}, ${counted(n, "element")}`,
    Objective: job.objective,
    Algorithm: shards !== undefined && `${job.algorithm}, ${counted(shards, "shard")}`,
    Stage: !isCompleted && stageOf(job),
    Progress: !isCompleted && progressBar(job),
    Workers: !isCompleted && describeWorkers(job.workers),
    Running: listOf(
      job.running.map(
        ({ task, worker, since }) => `${task} on ${worker} since ${formatTime(since)}`,
      ),
    ),
    Declined: listOf(job.declined.map(({ worker, cause }) => `${worker}: ${cause}`)),
    Submitted: `${formatTime(job.createdAt)} UTC`,
    Ended: finishedAt !== undefined && `${formatTime(finishedAt)} UTC`,
  };
  const lines = Object.entries(facts).map(
    ([label, text]) => text && html`<dt>${label}</dt><dd class="text">${text}</dd>`,
  );
  return html`<dl>${lines}</dl>`;
}

function pickTable(picks: SelectedElement[]): Html {
  const hasSizes = picks.some(({ clusterSize }) => clusterSize !== undefined);
  const hasIds = picks.some(({ id }) => id !== undefined);
  const rows = picks.map(
    ({ index, gain, clusterSize = 0, id }, position) => html`<tr>
      <td>${position + 1}</td><td>${index}</td><td>${formatNumber(gain)}</td>
      ${hasSizes && html`<td>${formatNumber(clusterSize)}</td>`}
      ${hasIds && html`<td class="text">${id}</td>`}
    </tr>`,
  );
  return html`<table class="picks">
    <thead><tr>
      <th>Rank</th><th>Index</th><th>Gain</th>
      ${hasSizes && html`<th>Cluster size</th>`}
      ${hasIds && html`<th class="text">Id</th>`}
    </tr></thead>
    <tbody>${rows}</tbody>
  </table>`;
}

function resultSection(id: string, result: Result): Html {
  const { selected, notices, warnings } = result;
  const isCut = selected.length > MOST_PICKS_SHOWN;
  return html`<h2>Result</h2>
    <p>
      ${describeResult(result)}. ${isCut && `The first ${MOST_PICKS_SHOWN} are shown.`}
      <a href="/jobs/${id}/result.json">The whole result as JSON</a>
    </p>
    ${warnings.map((warning) => html`<p class="alert">Warning: ${warning}</p>`)}
    ${notices.map((notice) => html`<p class="text">${notice}</p>`)}
    ${pickTable(selected.slice(0, MOST_PICKS_SHOWN))}`;
}

export function jobPage(job: JobStatus, result?: Result): Html {
  return layout(
    `greedi: job ${job.id}`,
    html`<h1>Job <span class="id">${job.id}</span></h1>
    ${staffingAlert([job])}
    ${jobFacts(job)}
    ${result && resultSection(job.id, result)}`,
    { live: result === undefined },
  );
}
