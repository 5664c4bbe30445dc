import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { Greedi } from "../support/greedi.ts";
import { Workspace } from "./workspace.ts";

const work = new Workspace();
const SETS = "1 2\n2 3 4\n";
work.write("sets.dat", SETS);
work.write("points.csv", "x,y\n0,0.5\n1,2\n5,5\n");
work.write("ragged.csv", "x,y\n0.5,1.5\n2.5\n");
work.write("empty.csv", "");
work.write("first.json", "[0]");

/** An objective that runs `code` in the middle of the job. */
function plugin(name, code) {
  const source = `import * as fs from "node:fs";
export default { kind: "objective", name: "${name}", monotone: true, create() { ${code}; return { gain: () => 1, add() {} }; } };`;
  return ["--plugin", work.write(`${name}.mjs`, source), "--objective", name];
}

test.for([
  ["selct sets.dat", /unknown command 'selct' \(did you mean select\?\)/i],
  ["select", /missing required argument 'input'/],
  ["select sets.dat", /give -k/],
  ["select sets.dat -k", /-k <n>.* argument missing/],
  ["select sets.dat -k 0", /-k takes a whole number, 1 or more, or a share such as 10%, not 0/],
  ["select sets.dat -k -3", /-k takes .* not -3/],
  ["select sets.dat -k ten", /-k takes .* not 'ten'/],
  ["select sets.dat -k 1 --shard 2", /unknown option '--shard' \(did you mean --shards\?\)/i],
  ["select sets.dat -k 1 --exact --max-rounds 0", /--max-rounds takes/],
  ["select sets.dat -k 1 --memory lots", /--memory.*512M/],
  ["select sets.dat -k 1 --objective nope", /unknown objective "nope"/],
  ["select sets.dat --quota aisle=-1", /--quota takes .* limit: -1/],
  ["select sets.dat -k 1 --initial 5", /--initial names element 5/],
  ["select sets.dat -k 1 --initial gone.json", /gone\.json/],
  ["select gone.csv -k 1", /gone\.csv/],
  ["select empty.csv -k 1", /empty\.csv/],
  ["select ragged.csv -k 1", /ragged\.csv.*3/],
  ["evaluate sets.dat", /--selection/],
  ["evaluate sets.dat --selection 0.5", /--selection takes .* not 0\.5/],
  ["evaluate sets.dat --selection 1,1", /element 1 twice/],
  ["select points.csv -k 1 -o points.csv", /points\.csv.*input/],
  ["select points.csv -k 1 --initial first.json -o first.json", /first\.json.*input/],
  ["select points.csv -k 1 -o picks.xlsx", /picks\.xlsx/],
  ["select points.csv -k 1 -o nowhere/picks.csv", /nowhere/],
  ["select points.csv -k 1 -o a.csv --assignments ./a.csv", /--output and --assignments both name/],
  ["select points.csv -k 1 --report report.pdf", /must end in \.html/],
  ["select sets.dat -k 1 --assignments a.csv", /--assignments needs/],
])("greedi %s exits 2 with one line and no result", async ([line, message]) => {
  const { code, stdout, stderr } = await work.sh(
    `greedi ${line} ${line.endsWith("-k") ? "" : "--quiet"}`,
  );
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(/^greedi: .*\n$/);
  expect(stderr).toMatch(message);
});

test("help and the version exit 0, and no command at all shows the help", async () => {
  expect(await work.run("greedi --version")).toMatch(/^\d+\.\d+\.\d+\n$/);
  expect(await work.run("greedi select --help")).toMatch(/Examples:\n {2}greedi select/);
  expect(await work.sh("greedi")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Usage: greedi"),
  });
});

test("a task that throws exits 1 with one line", async () => {
  const flags = plugin("broken", 'throw new Error("out of cheese")').join(" ");
  const { code, stderr } = await work.sh(`greedi select sets.dat -k 1 -q ${flags}`);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^greedi: .*out of cheese\n$/)]);
});

test("a command that can never finish is not taken for a success", async () => {
  work.write("stuck.mjs", "await new Promise(() => {});");
  const { code, stderr } = await work.sh(
    "greedi select sets.dat -k 1 --dry-run --plugin stuck.mjs",
  );
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^greedi: .*left waiting.*\n$/)]);
});

test("a file that cannot be written costs neither the result nor the other files", async () => {
  const flags = plugin("vandal", 'fs.rmSync("doomed", { recursive: true, force: true })').join(" ");
  const { code, stdout, stderr } = await work.sh(
    `mkdir doomed; greedi select sets.dat -k 1 -q --json ${flags} -o doomed/picks.csv --report kept.html`,
  );
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/^greedi: the result is printed, but --output .*doomed.*\n$/),
  ]);
  expect(JSON.parse(stdout).selected).toHaveLength(1);
  expect(existsSync(work.path("kept.html"))).toBe(true);
});

test("no report is drawn from an input that has changed", async () => {
  const path = work.write("moving.dat", SETS);
  const source = `import { writeFileSync } from "node:fs";
export default { kind: "constraint", name: "editor", create() { writeFileSync("${path}", "1\\n2\\n"); return { allows: () => true, add() {} }; } };`;
  work.write("editor.mjs", source);
  const { code, stderr } = await work.sh(
    "greedi select moving.dat -k 1 -q --plugin editor.mjs --report wrong.html",
  );
  expect([code, existsSync(work.path("wrong.html"))]).toEqual([1, false]);
  expect(stderr).toMatch(/--report failed: .*(changed|worth 1 here, and 3)/);
});

test("a signal ends the wait for a silent standard input", async () => {
  const flags = plugin("announcer", "");
  work.write("announcer.mjs", `${work.read("announcer.mjs")}\nfs.writeSync(2, "loaded\\n");`);
  const command = new Greedi(["select", "-", "-k", "1", ...flags]);
  // Once by the main thread and once by a worker thread, which comes later than the first read.
  await command.says(/loaded\nloaded/);
  expect(await command.stop("SIGINT")).toBe(130);
});

test("a closed pipe is no failure, and the output file is still written", async () => {
  const { code, stderr } = await work.sh("greedi select sets.dat -k 1 -q -o piped.csv | true");
  expect([code, stderr]).toEqual([0, ""]);
  expect(work.read("piped.csv")).toMatch(/^rank,index,gain,.*\n1,1,3,/);
});

test.for([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s stops a task that would never end, and leaves no file", async ([signal, code]) => {
  const flags = plugin("endless", 'fs.writeSync(2, "computing\\n"); for (;;);');
  const args = [
    "select",
    work.path("sets.dat"),
    "-k",
    "1",
    "-q",
    "-o",
    work.path("never.csv"),
    ...flags,
  ];
  const command = new Greedi(args, { TMPDIR: work.path(".tmp") });
  await command.says(/computing/);
  expect(await command.stop(signal)).toBe(code);
  expect([command.stdout, command.stderr]).toEqual(["", "computing\ngreedi: interrupted\n"]);
  expect([existsSync(work.path("never.csv")), readdirSync(work.path(".tmp"))]).toEqual([false, []]);
});
