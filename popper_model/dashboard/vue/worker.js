// A site's Web Worker. It starts Python, and then passes each message to `Host` in site/host.py.
import { loadPyodide } from "./pyodide.js";
import createPyodideModule from "./pyodide.asm.js";

const here = new URL(".", import.meta.url).href, plainFetch = fetch;
let loaded = 0;

// Count the bytes for the progress bar, and give WebAssembly its type, which some hosts do not.
self.fetch = async (address, options) => {
  const reply = await plainFetch(address, options);
  if (!reply.ok) throw new Error(`${address} is missing (${reply.status}).`);
  const counter = new TransformStream({
    transform(bytes, stream) {
      postMessage({ loaded: (loaded += bytes.length) });
      stream.enqueue(bytes);
    },
  });
  const headers = String(address).endsWith(".wasm") ? { "Content-Type": "application/wasm" } : reply.headers;
  return new Response(reply.body.pipeThrough(counter), { headers });
};

async function start({ numpy, model }) {
  const [python, libraries] = await Promise.all([
    loadPyodide({ indexURL: here, createPyodideModule, packages: [here + numpy], env: { PYTHONDONTWRITEBYTECODE: "1" } }),
    fetch(here + "python.zip").then((reply) => reply.arrayBuffer()),
  ]);
  python.unpackArchive(libraries, "zip", { extractDir: "/" });
  python.FS.chdir("/model");
  python.runPython("import importlib, sys; importlib.invalidate_caches(); sys.path[:] = filter(None, sys.path)");
  python.pyimport("popper_model.dashboard.site.stand_ins").install();
  return python.pyimport("popper_model.dashboard.site.host").Host(model, (step, goal) => postMessage({ replay: [step, goal] }));
}

let host;
self.onmessage = async ({ data }) => {
  try {
    if (!host) return void (await (host = start(data))); // the first message has the site's options
    postMessage({ answer: JSON.parse((await host).handle(JSON.stringify(data))) });
  } catch (error) {
    postMessage({ failure: String(error.message).trim().split("\n").pop() });
  }
};
