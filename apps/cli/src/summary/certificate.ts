// What is proven about a result, in words. Where there is a loss they speak of it alone, since the
// value is then mostly a constant, which makes any share of it look good.
import { counted, formatNumber, type Metric, similarityPerDistance } from "@greedi/core";
import type { Evaluation, Result } from "@greedi/mapreduce";
import { formatPercent } from "../terminal/text.ts";

/** Whether the value is just a constant less the loss. Scores add something else to it. */
export function isLossAlone({ loss, parameters }: Evaluation): boolean {
  return loss !== undefined && parameters?.scoreWeight === undefined;
}

/** The loss after each pick, where the gains are nothing but falls in it. */
export function lossesAfterPicks(evaluation: Evaluation, metric?: Metric): number[] | undefined {
  if (!isLossAlone(evaluation)) return undefined;
  const losses: number[] = [];
  let loss = evaluation.loss as number;
  for (const { gain } of evaluation.selected.toReversed()) {
    losses.push(loss);
    loss += gain / similarityPerDistance(metric);
  }
  return losses.reverse();
}

/** How far an amount is above its lower bound. It is rounded up, to two digits. */
function excess(amount: number, least: number): string {
  const percent = 100 * (amount / least - 1);
  const decimals = percent < 1 ? 2 : percent < 10 ? 1 : 0;
  const rounded = Math.max(1, Math.ceil(percent * 10 ** decimals - 1e-9)) / 10 ** decimals;
  return `${formatNumber(rounded)}%`;
}

function lossText(loss: number, least: number, { target, selected }: Result): string {
  const size = target ? ` with ${counted(selected.length, "pick")}` : "";
  if (loss <= least) return `optimal: no selection${size} has a smaller loss`;
  if (least === 0) return `no loss above 0 is proven to be needed${size}`;
  const within = `the loss is within ${excess(loss, least)} of the least possible${size}`;
  return `${within}, which is at least ${formatNumber(least)}`;
}

function coverText({
  cost,
  costLowerBound,
  picksLowerBound,
  selected,
}: Result): string | undefined {
  if (picksLowerBound !== undefined) {
    return picksLowerBound >= selected.length
      ? "optimal: no fewer picks reach the target"
      : `the target needs at least ${counted(picksLowerBound, "pick")}`;
  }
  if (cost === undefined || costLowerBound === undefined) return undefined;
  if (cost <= costLowerBound) return "optimal: no selection reaches the target for less";
  if (costLowerBound === 0) return undefined;
  const within = `the cost is within ${excess(cost, costLowerBound)} of the least possible`;
  return `${within}, which is at least ${formatNumber(costLowerBound)}`;
}

function valueText({ certified, upperBound, target, selected }: Result): string | undefined {
  if (upperBound === undefined) return undefined;
  const none = target ? `no selection of ${counted(selected.length, "pick")}` : "no selection";
  const ceiling = `${none} is worth more than ${formatNumber(upperBound)}`;
  if (certified === undefined || target) return ceiling;
  if (certified >= 1) return "optimal: no selection is worth more";
  return `at least ${formatPercent(certified)} of the optimum; ${ceiling}`;
}

export function certificateText(result: Result): string | undefined {
  const { loss, lossLowerBound } = result;
  const boundsLoss = loss !== undefined && lossLowerBound !== undefined;
  return (
    coverText(result) ?? (boundsLoss ? lossText(loss, lossLowerBound, result) : valueText(result))
  );
}

/** A guaranteed share of the value promises nothing about a loss, so none is shown beside one. */
export function guaranteeText(result: Result): string | undefined {
  const { guarantee, lossGuarantee } = result;
  if (lossGuarantee)
    return `the loss is at most ${lossGuarantee} times the least possible, on any input`;
  if (!guarantee || isLossAlone(result)) return undefined;
  const how = guarantee.inExpectation ? ", in expectation" : "";
  return `${formatPercent(guarantee.ratio)} of the optimal value on any input${how}`;
}
