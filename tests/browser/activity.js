// Runs ahead of a page's own scripts and counts the work that they begin, so that a test can wait
// for that work to end, however slow the machine is. tabs.py calls it with Streamlit's numbers for
// the fields of its messages.
(fields) => {
  const LONGEST_TIMER = 400; // milliseconds; longer timers are deadlines, which nobody waits for
  const { setTimeout, clearTimeout, fetch } = window;
  const unfinished = new Set();
  let unstartedRuns = 0;
  let startedSinceRequest = true;
  let lastMessage = 0;

  window.setTimeout = (task, delay = 0, ...rest) => {
    const timer = setTimeout(() => {
      unfinished.delete(timer);
      task(...rest);
    }, delay);
    if (delay <= LONGEST_TIMER) unfinished.add(timer);
    return timer;
  };
  window.clearTimeout = (timer) => {
    unfinished.delete(timer);
    clearTimeout(timer);
  };

  window.fetch = (...request) => {
    const response = fetch(...request);
    unfinished.add(response);
    return response.finally(() => unfinished.delete(response));
  };

  window.XMLHttpRequest = class extends XMLHttpRequest {
    send(body) {
      unfinished.add(this);
      this.addEventListener("loadend", () => unfinished.delete(this));
      super.send(body);
    }
  };

  // The fields of a protocol buffer, by number: each has an integer, or the length of its content.
  function fieldsOf(buffer) {
    const bytes = new Uint8Array(buffer);
    const found = new Map();
    let at = 0;
    function integer() {
      let value = 0;
      for (let scale = 1; ; scale *= 128) {
        value += (bytes[at] % 128) * scale;
        if (!(bytes[at++] >= 128)) return value;
      }
    }
    while (at < bytes.length) {
      const [tag, value] = [integer(), integer()];
      found.set(tag >> 3, value);
      if (tag % 8 === 2) at += value;
    }
    return found;
  }

  window.WebSocket = class extends WebSocket {
    constructor(...address) {
      super(...address);
      this.addEventListener("message", ({ data }) => {
        const message = fieldsOf(data);
        lastMessage = performance.now();
        if (message.has(fields.new_session)) {
          unstartedRuns = Math.max(0, unstartedRuns - 1);
          startedSinceRequest = true;
          unfinished.add("run");
        }
        const ending = message.get(fields.script_finished);
        if (ending !== undefined && ending !== fields.early_for_rerun) unfinished.delete("run");
        if (message.has(fields.file_urls_response)) unfinished.delete("upload");
      });
    }

    send(data) {
      const message = fieldsOf(data);
      if (message.has(fields.rerun_script)) {
        lastMessage = performance.now();
        unstartedRuns += 1;
        startedSinceRequest = false;
      }
      if (message.has(fields.file_urls_request)) unfinished.add("upload");
      super.send(data);
    }
  };

  // Streamlit may merge two requests into one run, or drop a request for a fragment that has gone,
  // and it reports neither. Only a silence tells.
  function awaitsRun() {
    const silence = performance.now() - lastMessage;
    if (silence > (startedSinceRequest ? 500 : 10000)) unstartedRuns = 0;
    return unstartedRuns > 0;
  }

  const inMotion = (animation) =>
    animation.playState === "running" && animation.effect.getTiming().iterations !== Infinity;

  // What the page is busy with, or nothing.
  function work(isDrawn) {
    if (unfinished.size) return [...unfinished].join(", ");
    if (awaitsRun()) return "a run that has not started";
    if (!isDrawn()) return "drawing";
    if (document.getAnimations().some(inMotion)) return "an animation";
  }

  const pause = () => new Promise((go) => setTimeout(go, 30));
  // React renders in tasks of its own, which nothing above counts. An idle callback comes after them.
  // Chromium may hold that callback back until another frame is drawn, so this gives up on it
  // after a while, and the caller asks for the next frame.
  const isIdleFrame = () =>
    new Promise((answer) => {
      requestAnimationFrame(() => requestIdleCallback(() => answer(true)));
      setTimeout(() => answer(false), 500);
    });

  // One step may hand over to the next between two frames, so a single idle frame is not enough.
  window.untilIdle = async (isDrawn, patience) => {
    const deadline = performance.now() + patience;
    for (let idleFrames = 0; idleFrames < 3; ) {
      const busyWith = work(isDrawn);
      if (performance.now() > deadline) throw new Error(`Still busy with ${busyWith ?? "a frame"}`);
      if (busyWith) await pause();
      idleFrames = !busyWith && (await isIdleFrame()) ? idleFrames + 1 : 0;
    }
  };
};
