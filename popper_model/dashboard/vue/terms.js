// <popper-words text="..."> shows a text in which a click or a tap on a term explains it.
// A term is no stop for the Tab key. About lists them all.
const TERMS = {
  "outsider dominance": "The society has settled with outsiders in the majority.",
  "outsider share": "Of the people that this person knows, the share who are outsiders.",
  "still changing": "The share of outsiders has not been steady for 50 steps yet.",
  "mixed link": "A link between an insider and an outsider.",
  "tacit": "A tacit supporter is an insider who keeps its links, but sides with the radicals. The more outsiders there are, the likelier that is.",
  "support": "The radicals and their tacit supporters together, as a share of everyone.",
  "benevolent": "An insider who keeps its links to outsiders, and does not side with the radicals.",
  "radical": "An insider who knows more outsiders than it tolerates. It has severed its links to them.",
  "insider": "A member of the group that was there first. It stands for no real group.",
  "outsider": "Someone who has arrived, and has not assimilated. Outsiders come because insiders' gifts to them are a little larger. They stand for no real group.",
  "assimilat": "To assimilate is to turn from an outsider into an insider.",
  "tolerance": "The largest share of outsiders that an insider accepts among the people it knows.",
  "sever": "To sever a link is to cut it. The two still know each other, but exchange no gifts.",
  "live": "A live link is one that is not severed. Gifts pass along it.",
  "herd": "When support for the radicals reaches this threshold, every insider severs its links to outsiders.",
  "mutualism": "The society has settled with insiders in the majority, and the groups stay linked.",
  "antagonism": "The herd was set off, and no link joins the two groups.",
  "segregat": "Segregation is 0 if the groups are linked as if at random, and 1 if no live link joins them.",
  "theory": "What equations give for a very large society, in which chance averages out.",
  "seed": "The number that fixes every random draw. The same seed gives the same run.",
};
const ANY_TERM = new RegExp(`\\b((${Object.keys(TERMS).join("|")})\\w*)`, "gi");

const components = {
  "popper-words": {
    props: ["text"],
    render(make) {
      // Splitting gives plain text, a whole word, its term, plain text, and so on.
      const parts = (this.text || "").split(ANY_TERM), seen = new Set();
      return make("span", parts.map((part, at) => {
        if (at % 3 !== 1) return at % 3 ? "" : part;
        const term = parts[at + 1].toLowerCase();
        if (seen.has(term)) return part;
        seen.add(term);
        return make("span", { key: term, class: "popper-term", attrs: { tabindex: -1, "data-tip": TERMS[term] } }, part);
      }));
    },
  },
};
