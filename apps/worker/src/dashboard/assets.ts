export const STYLE = `
:root {
  color-scheme: light dark;
  font: 14px/1.5 system-ui, sans-serif;
  --faint: light-dark(#59636e, #9ba6b2);
  --rule: light-dark(#dde1e6, #313943);
  --link: light-dark(#0b5cad, #7ab8f5);
  --good: light-dark(#1a7f37, #56d364);
  --bad: light-dark(#c0262d, #ff8580);
}
body { max-width: 1240px; margin: 0 auto 3rem; padding: 0 1rem; }
main { overflow-x: auto; }
header, nav { display: flex; flex-wrap: wrap; gap: 0.3rem 1.2rem; padding: 0.7rem 0; }
header { align-items: baseline; border-bottom: 1px solid var(--rule); }
h1 { margin-bottom: 0; font-size: 1.4rem; }
a { color: var(--link); text-decoration: none; }
a:hover { text-decoration: underline; }
a[aria-current="true"], .name { color: inherit; font-weight: 600; }
.name { margin-right: auto; font-size: 1.15rem; }
.id { font-family: ui-monospace, monospace; }
.alert { padding: 0.4rem 0.8rem; border-left: 3px solid var(--bad); background: #c0262d18; }
.state { color: var(--faint); font-weight: 600; }
.running { color: var(--link); }
.completed { color: var(--good); }
.failed { color: var(--bad); }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.2rem 1.5rem; }
dd { margin: 0; }
dt, th { color: var(--faint); font-weight: 500; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.35rem 1rem 0.35rem 0; border-bottom: 1px solid var(--rule); }
th, td { text-align: left; vertical-align: top; white-space: nowrap; }
.picks { width: auto; }
.picks :is(th, td):not(.text) { text-align: right; }
.text { min-width: 9rem; white-space: normal; overflow-wrap: anywhere; unicode-bidi: isolate; }
progress { width: 5rem; margin-right: 0.3rem; }
`;

/** Replaces the page's content when it has changed, which keeps its scroll position. */
export const SCRIPT = `
const REFRESH_MS = 2000;

async function fetchContent() {
  const text = await (await fetch(location.href)).text();
  return new DOMParser().parseFromString(text, "text/html").querySelector("main");
}

async function refresh() {
  const shown = document.querySelector("main");
  if (shown.dataset.live !== "true") return;
  if (!document.hidden) {
    const fresh = await fetchContent().catch(() => null);
    document.querySelector("#offline").hidden = fresh !== null;
    if (fresh && !fresh.isEqualNode(shown)) shown.replaceWith(fresh);
  }
  setTimeout(refresh, REFRESH_MS);
}

setTimeout(refresh, REFRESH_MS);
`;
