// Keeps a tab's files of cases and weather in IndexedDB, so that they survive a reload. Without storage they only last as the page does.
{
  const [DATABASE, STORE] = ["denguelab-files", "files"];
  /** In sessionStorage, the keys of this tab's files. In localStorage, a mark that there may be any. */
  const MARK = "denguelab.files";
  /** A closed tab cannot remove its files, so the first visit after a week does. */
  const LIFETIME = 7 * 24 * 3600 * 1000;

  /**
   * @template T
   * @param {IDBRequest<T>} request
   * @returns {Promise<T>}
   */
  const done = (request) =>
    new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }));

  /** Its keys are the times at which the files were opened. */
  const store = async () => {
    const opening = indexedDB.open(DATABASE);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    return (await done(opening)).transaction(STORE, "readwrite").objectStore(STORE);
  };

  /** @returns {(number | null)[]} */
  const ownKeys = () => JSON.parse(sessionStorage.getItem(MARK) ?? "[]");

  /**
   * Embeds share their tab's storage with each other, so they keep nothing.
   * @template {unknown[]} A
   * @param {(...given: A) => Promise<unknown>} action
   */
  const ifPossible =
    (action) =>
    async (/** @type {A} */ ...given) =>
      (window === top && (await action(...given).catch(() => undefined))) || [];

  const keepFile = ifPossible(async (/** @type {number} */ slot, /** @type {File | string} */ file) => {
    const [keys, key] = [ownKeys(), Date.now() + Math.random()];
    const old = keys[slot];
    keys[slot] = key;
    sessionStorage.setItem(MARK, JSON.stringify(keys));
    localStorage.setItem(MARK, "1");
    // A copy, since the file on the disk may change.
    const copy = file instanceof File ? { name: file.name, bytes: await file.arrayBuffer() } : file;
    const files = await store();
    if (old) files.delete(old);
    if (ownKeys()[slot] === key) files.put(copy, key);
  });

  const keptFiles = ifPossible(async () => {
    if (!localStorage.getItem(MARK)) return [];
    const { type } = /** @type {PerformanceNavigationTiming} */ (performance.getEntriesByType("navigation")[0]);
    // A link that is opened in this tab may be about another file.
    const isNewLink = type === "navigate";
    const keys = ownKeys();
    if (isNewLink) sessionStorage.removeItem(MARK);
    const files = await store();
    files.delete(IDBKeyRange.upperBound(Date.now() - LIFETIME));
    if (isNewLink) return keys.forEach((key) => key && files.delete(key));
    const kept = await Promise.all(keys.map((key) => (key ? done(files.get(key)) : undefined)));
    return kept.map((copy) => (copy?.bytes ? new File([copy.bytes], copy.name) : copy));
  });

  const forgetFiles = ifPossible(async () => {
    [sessionStorage, localStorage].forEach((storage) => storage.removeItem(MARK));
    await done((await store()).clear());
  });

  const forgetFile = ifPossible(async (/** @type {number} */ slot) => {
    const keys = ownKeys();
    const key = keys[slot];
    keys[slot] = null;
    sessionStorage.setItem(MARK, JSON.stringify(keys));
    if (key) await done((await store()).delete(key));
  });

  Object.assign(Reflect.get(window, "denguelabPage"), { keepFile, keptFiles, forgetFiles, forgetFile });
}
