// Files and the clipboard, for the page's module. Nothing here leaves the browser.
{
  /** The width of an exported PNG in pixels. */
  const PNG_WIDTH = 2400;
  /** For a figure on paper, this is 610 dots to an inch. */
  const PIXELS_A_MILLIMETRE = 24;
  /** The bytes of a PNG's signature and first chunk. */
  const PNG_HEADER = 33;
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

  const crc32 = (/** @type {Uint8Array} */ bytes) => {
    let crc = ~0;
    for (const byte of bytes) {
      crc ^= byte;
      for (let bit = 0; bit < 8; bit += 1) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    }
    return ~crc;
  };

  /** A PNG with a pHYs chunk, from which a journal's checks read its resolution. A canvas writes none. */
  const withResolution = (/** @type {Blob} */ png) => {
    const bytes = new Uint8Array(21);
    const chunk = new DataView(bytes.buffer);
    chunk.setUint32(0, 9);
    bytes.set(new TextEncoder().encode("pHYs"), 4);
    for (const offset of [8, 12]) chunk.setUint32(offset, 1000 * PIXELS_A_MILLIMETRE);
    // The unit is the metre.
    chunk.setUint8(16, 1);
    chunk.setInt32(17, crc32(bytes.subarray(4, 17)));
    return new Blob([png.slice(0, PNG_HEADER), bytes, png.slice(PNG_HEADER)]);
  };

  /**
   * @param {string} name
   * @param {string} svg
   * @param {number} [millimetres] its width on paper
   */
  const savePng = async (name, svg, millimetres) => {
    const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
    await image.decode();
    const width = millimetres ? Math.round(millimetres * PIXELS_A_MILLIMETRE) : PNG_WIDTH;
    const canvas = new OffscreenCanvas(width, Math.round((width * image.height) / image.width));
    canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
    const png = await canvas.convertToBlob();
    save(name, millimetres ? withResolution(png) : png);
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
