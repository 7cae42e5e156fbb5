// A draft is a value that the user has typed or dragged. A field shows it in place of the frame's
// value while the user edits that field, and then until every request has its answer.
const drafts = {
  props: ["unanswered"],
  data() { return { drafts: {}, editing: "" }; },
  mounted() {
    for (const end of ["change", "focusout"]) this.$el.addEventListener(end, () => { this.editing = ""; });
  },
  watch: {
    unanswered() {
      if (this.unanswered) return;
      for (const name in this.drafts) if (name !== this.editing) this.$delete(this.drafts, name);
    },
  },
  methods: {
    shown(name, value) { return name in this.drafts ? this.drafts[name] : value; },
    draft(name, { target }) {
      this.editing = name;
      this.$set(this.drafts, name, target.value);
    },
  },
};
