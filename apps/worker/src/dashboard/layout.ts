// The parts that the pages share. Hono's `html` escapes every value, so users' text stays text.
import { type JobStatus, staffingNotice } from "@greedi/cluster";
import { counted, formatNumber } from "@greedi/core";
import { html, raw } from "hono/html";
import { STYLE } from "./assets.ts";

export type Html = ReturnType<typeof html>;

/** A page that is `live` fetches itself again every few seconds. */
export function layout(title: string, content: Html, { live = true } = {}): Html {
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${raw(STYLE)}</style>
<script defer src="/dashboard.js"></script>
<header>
  <a class="name" href="/">greedi</a>
  <a href="/queues">Queues</a>
  <a href="/metrics">Metrics</a>
</header>
<p id="offline" class="alert" hidden>The dashboard does not answer, so this page is out of date.</p>
<main data-live="${String(live)}">${content}</main>
</html>`;
}

export function errorPage(cause: string): Html {
  return layout("greedi", html`<p class="alert">${cause}</p>`);
}

export function stateLabel({ state }: JobStatus): Html {
  return html`<span class="state ${state}">${state}</span>`;
}

export function stageOf({ stage, round }: JobStatus): string {
  return round === 0 ? stage : `${stage} (round ${round})`;
}

export function progressBar({ tasksDone, tasksTotal }: JobStatus): Html | undefined {
  if (tasksTotal === 0) return undefined;
  return html`<progress value="${tasksDone}" max="${tasksTotal}"></progress>
    ${formatNumber(tasksDone)} of ${counted(tasksTotal, "task")}`;
}

export function describeWorkers({ total, mappers, reducers }: JobStatus["workers"]): string {
  const roles = total === 0 ? "" : ` (${mappers} can map, ${reducers} can reduce)`;
  return `${counted(total, "worker")} connected${roles}`;
}

/** Says so if one of the jobs lacks the workers that it needs. */
export function staffingAlert(jobs: JobStatus[]): Html | undefined {
  const notice = jobs.map(staffingNotice).find(Boolean);
  return notice ? html`<p class="alert">${notice}</p>` : undefined;
}

export function formatTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString().slice(0, 19).replace("T", " ");
}
