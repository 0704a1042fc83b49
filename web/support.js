// Tells a browser that is too old so. It is written in the JavaScript that such a browser still reads.
(function () {
  // A module whose one function takes a vector, which needs SIMD.
  var withSimd = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 123, 0];
  // Firefox had `import()` in workers before `:has()`, and the others before these too.
  var isSupported =
    "MathMLElement" in window && "WebAssembly" in window && WebAssembly.validate(new Uint8Array(withSimd)) && CSS.supports("selector(:has(a))");
  // WebKit's SIMD could give wrong numbers until late 2023 (its bug 258302). This function came later, in Safari 17.4.
  var isOldWebKit = navigator.vendor === "Apple Computer, Inc." && !("withResolvers" in Promise);
  if (!isSupported || isOldWebKit) document.documentElement.className = "too-old";
})();
