// The card's looks. Colours come from the theme, but for the sign itself, which is always dark.

export const STYLE = `
  :host { display: block; }
  [hidden] { display: none !important; }
  ha-card { padding: 16px; box-sizing: border-box; color: var(--primary-text-color); }
  ha-card, .controls, .page-form { display: grid; grid-template-columns: minmax(0, 1fr);
    gap: 12px; align-content: start; }
  header { display: flex; align-items: center; gap: 8px; }
  h2 { flex: 1; margin: 0; font-size: 1.2em; font-weight: 500; overflow-wrap: anywhere; }

  .case { position: relative; background: #0e0e10; padding: 8px; border-radius: 8px; }
  .case.dimmed > :not(.mark), .blank .leds { opacity: 0.25; }
  .mark { padding: 4px 8px 0; color: #ccc; text-align: center; overflow-wrap: anywhere; }
  .dimmed .mark { position: absolute; inset: 0; display: grid; place-items: center; color: #fff;
    font-size: 1.4em; }
  .leds, .wall { position: relative; margin: auto; width: 100%;
    aspect-ratio: var(--w) / var(--h); max-width: calc(var(--tallest, 320px) * var(--w) / var(--h)); }
  .leds:not([style]) canvas { display: none; }
  canvas { display: block; width: 100%; image-rendering: pixelated; }
  .leds { container-type: inline-size; }
  /* The dots fade out where an LED is under 4 pixels, at which they would only flicker. */
  .dots { position: absolute; inset: 0; --pitch: calc(100cqw / var(--w));
    background: radial-gradient(circle, #0000 max(var(--pitch) * 0.36, 4px - var(--pitch) * 0.6),
      #0e0e10d0 max(var(--pitch) * 0.52, 4px - var(--pitch) * 0.4))
      0 0 / calc(100% / var(--w)) calc(100% / var(--h)); }
  .qr { position: absolute; image-rendering: pixelated; }
  .wall { display: grid; gap: 3px; }
  .wall button { min-height: 0; padding: 0; border: 0; border-radius: 2px; color: #fff;
    overflow: hidden; opacity: 1; }
  .wall [aria-expanded="true"] { box-shadow: inset 0 0 0 3px #fff; }

  ha-card.bare { padding: 0; gap: 0; overflow: hidden; }
  .bare .case { border-radius: 0; }
  .bare > p { padding: 16px; }
  ha-card.fill { position: fixed; z-index: 1; top: var(--top); right: 0; bottom: 0;
    left: var(--left); overflow-y: auto; border: 0; border-radius: 0; transition: none;
    --tallest: 50dvh; }
  ha-card.fill.bare { background: #0e0e10; align-content: center;
    --tallest: calc(100dvh - var(--top) - 16px); }

  ul, ol { margin: 0; padding: 0; list-style: none; }
  li { display: flex; align-items: center; gap: 4px; margin-bottom: 4px; }
  .words { flex: 1; min-width: 0; }
  .words div { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  [aria-current="true"] .words { color: var(--primary-color); font-weight: 600; }
  .critical .words div, .error { color: var(--error-color); }
  small, label { color: var(--secondary-text-color); }
  label { display: grid; gap: 2px; min-width: 0; }
  form, .playlist { display: grid; grid-template-columns: 1fr 1fr; gap: 8px; }
  .playlist { grid-template-columns: minmax(0, 1fr) auto; align-items: end; row-gap: 2px; }
  .wide { grid-column: 1 / -1; }
  .row { display: flex; flex-wrap: wrap; gap: 8px; }
  summary { cursor: pointer; padding: 8px 0; font-weight: 500; }
  .page-form .case { position: sticky; z-index: 2; top: var(--header-height, 0px); --tallest: 140px; }

  textarea, input, select, button { font: inherit; min-height: 40px; min-width: 0; padding: 8px;
    box-sizing: border-box; border: 1px solid var(--divider-color); border-radius: 8px;
    color: var(--primary-text-color); background: var(--card-background-color); }
  button { cursor: pointer; padding: 8px 12px; flex: none; }
  button:disabled { cursor: default; opacity: 0.35; }
  button.main { background: var(--primary-color); color: var(--text-primary-color); }
  button.danger { background: var(--error-color); color: #fff; }
  input[type="range"] { margin: 0; padding: 0; border: 0; min-height: 32px;
    accent-color: var(--primary-color); }
  .switch { display: flex; align-items: center; gap: 8px; min-height: 40px; cursor: pointer; }
  .switch input { appearance: none; width: 44px; min-height: 24px; margin: 0; border: 0;
    border-radius: 12px; cursor: pointer;
    background: radial-gradient(circle at 12px, #fff 8px, #0000 9px) var(--disabled-text-color); }
  .switch input:checked {
    background: radial-gradient(circle at 32px, #fff 8px, #0000 9px) var(--primary-color); }
  :focus-visible { outline: 2px solid var(--primary-color); outline-offset: 1px; }
  p { margin: 0; overflow-wrap: anywhere; }
  p:empty { display: none; }
`;
