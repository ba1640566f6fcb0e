// Keeps a view up to date, until its signal aborts.

const RECONNECT_MS = 3000;
const REFUSED_PAUSE_MS = 10_000;

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Runs `work` again and again, never twice at once, and not while the tab is hidden. */
export async function repeat(work, milliseconds, signal) {
  for (await pause(milliseconds); !signal.aborted; await pause(milliseconds)) {
    if (!document.hidden) await work();
  }
}

/** Server-sent events by fetch, because EventSource cannot send a token. Reconnects by itself. */
export async function listen(api, url, { onEvent, onError, signal, onRefused = onError }) {
  while (!signal.aborted) {
    try {
      const response = await api.send("GET", url, { signal });
      for await (const event of readEvents(response.body)) onEvent(event);
    } catch (error) {
      if (signal.aborted) return;
      if (error.status === 429) {
        // Too many streams are open, so the view polls until there is room.
        await onRefused(error);
        await pause(REFUSED_PAUSE_MS);
        continue;
      }
      onError(error);
      if (error.isTemporary === false) return;
    }
    await pause(RECONNECT_MS);
  }
}

async function* readEvents(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const blocks = (unfinished + chunk.value).split(/\r?\n\r?\n/);
    unfinished = blocks.pop();
    for (const block of blocks) {
      const field = (name) => block.match(new RegExp(`(?:^|\\n)${name}: ?([^\\r\\n]*)`))?.[1];
      if (field("data")) yield { name: field("event"), data: JSON.parse(field("data")) };
    }
  }
}

/** Waits for a gap in the typing. */
export function debounce(work, milliseconds) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, milliseconds);
  };
}
