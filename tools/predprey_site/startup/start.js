// The kernel's worker, and the fitting page's, load this in place of pyodide.js. They get a Pyodide that has the library in it.
/* global importScripts */

/**
 * @typedef {object} Pyodide As much of it as we use.
 * @property {{mkdirTree(path: string): void, writeFile(path: string, data: Uint8Array, options: object): void}} FS
 * @property {{loadDynamicLibrary(name: string, flags: object): void}} _module
 * @property {(name: string) => {install(...all: unknown[]): void}} pyimport
 * @typedef {object} Options Those that packs.py writes, and the kernel's.
 * @property {string} indexURL
 * @property {string[]} packages Those that a kernel asks for. The fitting page has none.
 * @property {Record<string, string>} packs The file of each module.
 * @property {string[]} first The modules that are needed from the start.
 */

{
  const INSTALLED = "/lib/python3.12/site-packages";
  const worker = /** @type {{loadPyodide(options: Options): Promise<Pyodide>}} */ (/** @type {unknown} */ (self));

  /** @param {string} address */
  const fetchPack = async (address) => {
    const { ok, body } = await fetch(address);
    if (!ok || !body) throw new Error(`${address} could not be downloaded. Reload the page.`);
    return new Uint8Array(await new Response(body.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer());
  };

  /** Python cannot await in the middle of an import, but a worker may block. @param {string} address */
  const fetchAtOnce = (address) => {
    const request = new XMLHttpRequest();
    request.open("GET", address, false);
    request.responseType = "arraybuffer";
    request.send();
    return request.response;
  };

  /** Write out a pack. Python prepares each shared object only if it is imported. @param {Pyodide} python @param {Uint8Array} pack */
  const unpack = (python, pack) => {
    let at = pack.indexOf("\n".charCodeAt(0)) + 1;
    /** @type {[string, number][]} */
    const listing = JSON.parse(new TextDecoder().decode(pack.subarray(0, at)));
    const folders = new Set(listing.map(([path]) => path.slice(0, path.lastIndexOf("/") + 1)));
    for (const folder of folders) python.FS.mkdirTree(`${INSTALLED}/${folder}`);
    for (const [path, size] of listing) {
      const content = pack.subarray(at, (at += size));
      if (/^lib\w+\.so$/.test(path)) {
        // Others link to it by its bare name, which Emscripten would look for on the server.
        python._module.loadDynamicLibrary(path, { nodelete: true, fs: { findObject: () => true, readFile: () => content } });
      } else {
        python.FS.writeFile(`${INSTALLED}/${path}`, content, { canOwn: true });
      }
    }
  };

  worker.loadPyodide = async (options) => {
    const address = (/** @type {string} */ name) => options.indexURL + options.packs[name];
    const first = Promise.all(options.first.map((name) => fetchPack(address(name))));
    importScripts(`${options.indexURL}pyodide.js`); // which puts the real loadPyodide in place of this one
    const [python, packs] = await Promise.all([worker.loadPyodide({ ...options, packages: [] }), first]);
    for (const pack of packs) unpack(python, pack);
    const inKernel = options.packages.includes("pyodide_kernel");
    // Before the reader's files are mounted, since each search among them is a request to the page.
    if (inKernel) for (const name of ["piplite", "pyodide_kernel"]) python.pyimport(name);
    python.pyimport("predprey_on_demand").install(
      inKernel,
      Object.keys(options.packs).filter((name) => !options.first.includes(name)),
      (/** @type {string} */ name) => fetchAtOnce(address(name)),
      (/** @type {{toJs(): Uint8Array}} */ pack) => unpack(python, pack.toJs()),
    );
    return python;
  };
}
