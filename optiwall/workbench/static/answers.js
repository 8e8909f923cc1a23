// A view's answer comes as lines of JSON: {html} and perhaps {late}, or else {problems}.
import { NO_SERVER } from "./problems.js";

const narrowScreen = matchMedia("(max-width: 34rem)");

export async function* piecesOf(view, state, signal) {
  const headers = narrowScreen.matches ? { "Narrow-Screen": "yes" } : {};
  try {
    const address = `/${document.body.dataset.job}/${view.dataset.view}?${state}`;
    const response = await fetch(address, { signal, headers });
    if (!response.ok) return yield { problems: [{ message: await response.text() }] };
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let chunk, rest = ""; !(chunk = await reader.read()).done; ) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop();
      yield* lines.map((line) => JSON.parse(line));
    }
  } catch {
    yield { problems: [{ message: NO_SERVER }] };
  }
}
