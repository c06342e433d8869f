// Runs the form's Python, away from the page. The first message starts it, and each later one is a job.
/* global importScripts */

{
  /**
   * @typedef {{prepare(): void, handle(events: FitEvent[], post: (view: string) => void): void}} Form
   * @typedef {{pyimport(name: string): Form, setInterruptBuffer(buffer: object): void}} Python
   */
  const scope = /** @type {{loadPyodide(options: object): Promise<Python>}} */ (/** @type {unknown} */ (self));
  const SIGINT = 2, BETWEEN_LOOKS = 250; // ms
  const reply = (/** @type {FitReply} */ message) => postMessage(message);
  const fail = (/** @type {unknown} */ error) => reply({ failed: String(Object(error).message ?? error).trim().split("\n").at(-1) ?? "" });
  /** @type {Form} */
  let form;
  let watched = "", nextLook = 0;

  /** @param {string} address */
  const canRead = (address) => {
    try {
      const request = new XMLHttpRequest();
      request.open("GET", address, false);
      request.send();
      return request.status === 200;
    } catch {
      return false;
    }
  };

  // No message can reach a busy Python, and shared memory needs headers that GitHub Pages cannot send.
  // But Python keeps reading this, which can see that the page has revoked the job's address.
  const interrupts = {
    get 0() {
      if (!watched || Date.now() < nextLook) return 0;
      nextLook = Date.now() + BETWEEN_LOOKS;
      return canRead(watched) ? 0 : SIGINT;
    },
    set 0(_) {},
  };

  /** @param {FitStart} _ */
  const start = async ({ runtime, options }) => {
    // If this fails, Pyodide only logs it, and waits for ever.
    const { instantiateStreaming } = WebAssembly;
    WebAssembly.instantiateStreaming = (...all) => instantiateStreaming(...all).catch((error) => (fail(error), Promise.reject(error)));
    importScripts(`${runtime}start.js`);
    const python = await scope.loadPyodide({ ...options, indexURL: runtime, packages: [] });
    form = python.pyimport("predprey_fit.form.worker");
    form.prepare();
    python.setInterruptBuffer(interrupts);
  };

  /** @param {FitJob} _ */
  const work = ({ events, token }) => {
    watched = canRead(token) ? token : ""; // a browser that cannot runs each job to its end
    form.handle(events, (view) => reply({ view: JSON.parse(view) }));
  };

  onmessage = async ({ data }) => {
    try {
      await (form ? work(data) : start(data));
      reply({ idle: true });
    } catch (error) {
      fail(error);
    }
  };
}
