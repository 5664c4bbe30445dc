export const STYLE = `
:root { color-scheme: light dark; --paper: #fff; --ink: #1c2128; --faint: #59636e; --rule: #dde1e6; --chosen: #c2410c; --other: #7c93ab; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #14181d; --ink: #e6eaef; --faint: #9ba6b2; --rule: #313943; --chosen: #fb923c; --other: #64809e; }
}
body { max-width: 920px; margin: 2rem auto; padding: 0 1rem; background: var(--paper); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
h1 { font-size: 1.6rem; line-height: 1.25; }
h2 { margin: 2.2rem 0 0.3rem; font-size: 1.15rem; }
h1, dd, li { overflow-wrap: anywhere; }
p { margin: 0.3rem 0 0.8rem; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.15rem 1.5rem; }
dt, .key, th { color: var(--faint); }
dd { margin: 0; }
.warning { padding: 0.4rem 0.8rem; border-left: 4px solid var(--chosen); overflow-wrap: anywhere; }
.chosen { color: var(--chosen); }
.other { color: var(--other); }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 380px), 1fr)); }
body svg { font-size: 12px; }
.scroll { max-height: 32rem; overflow: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.7rem; white-space: nowrap; border-bottom: 1px solid var(--rule); }
th { position: sticky; top: 0; background: var(--paper); font-weight: 500; }
.r { text-align: right; }
.l { text-align: left; unicode-bidi: plaintext; }
.long { min-width: 9rem; white-space: normal; overflow-wrap: anywhere; }
@media print { .scroll { max-height: none; } }
`;
