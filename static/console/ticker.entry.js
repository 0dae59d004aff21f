// A hidden tab's timers slow to one a minute. A worker's do not.
setInterval(() => postMessage("tick"), 1000);
