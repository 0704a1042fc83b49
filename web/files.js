// Files and the clipboard, for the page's module. Nothing here leaves the browser.
{
  /** The width of an exported PNG in pixels. */
  const PNG_WIDTH = 2400;
  /** @type {Record<string, string>} */
  const TYPES = { svg: "image/svg+xml", csv: "text/csv", html: "text/html", png: "image/png" };

  /**
   * @param {string} name
   * @param {BlobPart} content
   */
  const save = (name, content) => {
    const type = TYPES[name.split(".").pop() ?? ""] ?? "application/octet-stream";
    const href = URL.createObjectURL(new Blob([content], { type }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };

  /**
   * @param {string} name
   * @param {string} svg
   */
  const savePng = async (name, svg) => {
    const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
    await image.decode();
    const canvas = new OffscreenCanvas(PNG_WIDTH, Math.round((PNG_WIDTH * image.height) / image.width));
    canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
    save(name, await canvas.convertToBlob());
  };

  /**
   * UTF-8, or UTF-16 with a byte-order mark. Anything else is refused, since a guess could change a name.
   * @param {Blob} file
   * @param {number} mostBytes
   */
  const readText = async (file, mostBytes) => {
    if (file.size > mostBytes) throw "long";
    const bytes = new Uint8Array(await file.arrayBuffer());
    const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
    const text = new TextDecoder(encoding).decode(bytes);
    if (text.includes("\0") || text.includes("\ufffd")) throw "encoding";
    return text;
  };

  const copy = async (/** @type {string} */ text) => navigator.clipboard.writeText(text);

  Object.assign(Reflect.get(window, "denguelabPage"), { save, savePng, readText, copy });
}
