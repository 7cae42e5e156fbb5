// Starts a saved page. Its run is compressed JSON, in base64.
(async () => {
  const bytes = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
  const run = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  new Vue({ el: "#page", render: (make) => make("popper-saved", { props: { run: Object.freeze(run) } }) });
})();
