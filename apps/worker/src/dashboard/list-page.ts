import { JOB_STATES, type JobState } from "@greedi/cluster";
import { counted, formatNumber } from "@greedi/core";
import { html } from "hono/html";
import type { QueueDepth } from "./depth.ts";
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
import type { JobRow } from "./outcomes.ts";

export const JOBS_PER_PAGE = 50;

export interface JobList {
  rows: JobRow[];
  tasks: QueueDepth;
  /** The one state that is shown, if not all are. */
  state?: JobState;
  page: number;
  hasMore: boolean;
}

function listUrl(state: JobState | undefined, page = 1): string {
  return `/?${new URLSearchParams({ ...(state && { state }), page: String(page) })}`;
}

function jobRow({ job, outcome }: JobRow): Html {
  const isCompleted = job.state === "completed";
  return html`<tr>
    <td><a class="id" href="/jobs/${job.id}">${job.id}</a></td>
    <td>${stateLabel(job)}</td>
    <td class="text">${job.input}</td>
    <td>${isCompleted || stageOf(job)}</td>
    <td>${isCompleted || progressBar(job)}</td>
    <td class="text">${outcome}</td>
    <td>${formatTime(job.createdAt)}</td>
  </tr>`;
}

function jobTable(rows: JobRow[]): Html {
  const titles = [
    "Job",
    "State",
    "Input",
    "Stage",
    "Progress",
    "Result or cause",
    "Submitted (UTC)",
  ];
  return html`<table>
    <thead><tr>${titles.map((title) => html`<th>${title}</th>`)}</tr></thead>
    <tbody>${rows.map(jobRow)}</tbody>
  </table>`;
}

export function listPage({ rows, tasks, state, page, hasMore }: JobList): Html {
  const jobs = rows.map(({ job }) => job);
  const workers = jobs.length > 0 && `${describeWorkers(jobs[0].workers)}. `;
  const depth = `${counted(tasks.waiting, "task")} waiting, ${formatNumber(tasks.active)} running.`;
  const tabs = [undefined, ...JOB_STATES].map(
    (tab) =>
      html`<a href="${listUrl(tab)}" aria-current="${String(tab === state)}">${tab ?? "all"}</a>`,
  );
  const isNarrowed = state !== undefined || page > 1;
  const none = isNarrowed
    ? html`<p>There are no such jobs.</p>`
    : html`<p>There are no jobs. <code>greedi submit</code> adds one.</p>`;
  return layout(
    "greedi: jobs",
    html`<h1>Jobs</h1>
    <p>${workers}${depth}</p>
    ${staffingAlert(jobs)}
    <nav>${tabs}</nav>
    ${rows.length > 0 ? jobTable(rows) : none}
    <nav>
      ${page > 1 && html`<a href="${listUrl(state, page - 1)}">Newer jobs</a>`}
      ${hasMore && html`<a href="${listUrl(state, page + 1)}">Older jobs</a>`}
    </nav>`,
  );
}
