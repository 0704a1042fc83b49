// Browsers compile a download as it comes only if the host calls it WebAssembly, and some hosts do not.
for (const name of /** @type {const} */ (["compileStreaming", "instantiateStreaming"])) {
  /** @type {(response: Response, ...rest: any[]) => Promise<any>} */
  const strict = WebAssembly[name];
  const headers = { "content-type": "application/wasm" };
  WebAssembly[name] = async (/** @type {Response | PromiseLike<Response>} */ source, /** @type {any[]} */ ...rest) => {
    const response = await source;
    const isNamed = response.headers.get("content-type") === headers["content-type"];
    return strict(isNamed ? response : new Response(response.body, { status: response.status, headers }), ...rest);
  };
}
