// Added to JupyterLite 0.6's service worker, which matches an answer about a file to a tab
// and not to a request. Two kernels in one tab would get each other's answers, and crash.
// So each tab's requests go one at a time.
{
  /** @typedef {(request: Request, url: URL) => Promise<Response>} Ask */
  const worker = /** @type {{broadcastOne: Ask}} */ (/** @type {unknown} */ (self));
  const ask = worker.broadcastOne;
  /** @type {Map<string, Promise<unknown>>} */
  const lastOfTab = new Map();
  const PATIENCE_MS = 10_000; // a request that is never answered must not hold up the rest

  worker.broadcastOne = async (request, url) => {
    if (!url.pathname.includes("/api/drive")) return ask(request, url); // input() may wait long
    const { browsingContextId: tab } = await request.clone().json();
    const turn = lastOfTab.get(tab) ?? Promise.resolve();
    const answer = turn.then(() => ask(request, url));
    const tired = turn.then(() => new Promise((done) => setTimeout(done, PATIENCE_MS)));
    lastOfTab.set(tab, Promise.race([Promise.allSettled([answer]), tired]));
    return answer;
  };
}
