// Starts a site. On a server, Solara gives the page these properties and methods.
const place = document.getElementById("page");
if (location.protocol === "file:") {
  place.innerHTML = `<p class="popper-wait">A browser does not let a page that is opened as a file load Python.
    Put this folder on a web server, or run <b>python -m http.server</b> in it and open http://localhost:8000.</p>`;
} else {
  Vue.options.components["popper-page"].mixin({
    props: ["link"],
    data() { return { served: true, first: "", height: "100%" }; },
    methods: {
      ask(request) { this.link.ask(request); },
      fetch(request) { this.link.fetch(...request); },
      recall() { },
    },
  });
  new Vue({ el: place, render: (make) => make("popper-site", { props: { options: JSON.parse(data) } }) });
}
