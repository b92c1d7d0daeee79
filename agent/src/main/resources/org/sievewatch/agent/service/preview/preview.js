"use strict";
// Every text reaches the page as a text node, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const PAGE = 100;
const NO_RULE = "none";
const TOKEN =
  /(#.*|\/\*[^]*?\*\/)|("(?:[^"\\]|\\[^])*")|(:[a-z]+)|\b(require|if|elsif|else|not|anyof|allof|stop)\b/gi;
const TOKEN_CLASSES = ["comment", "string", "tag", "word"];
const day = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const moment = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

const $ = (id) => document.getElementById(id);
const number = (n) => n.toLocaleString("en");
const messages = (n) => number(n) + (n === 1 ? " message" : " messages");
const baseName = (file) => file.split(/[\\/]/).pop();
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
// These would let a sender reorder what is shown.
const plain = (text) => text.replace(/[\u202a-\u202e\u2066-\u2069]/g, "\ufffd");

let preview;
let matches = [];

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.map((child) => (typeof child === "string" ? plain(child) : child)));
  return made;
}

function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
}

// A button that sets one of the filters, or clears it again.
function chooser(filter, value, className, ...children) {
  const button = element("button", className, ...children);
  button.type = "button";
  Object.assign(button.dataset, { filter, value });
  button.addEventListener("click", () => {
    $(filter).value = $(filter).value === String(value) ? "" : value;
    applyFilters();
    if ($("rows").getBoundingClientRect().top > innerHeight - 80) {
      $("messages").scrollIntoView({ behavior: "smooth" });
    }
  });
  return button;
}

function ruleName(rule) {
  return (rule.file === preview.script ? "line " : baseName(rule.file) + ":") + rule.line;
}

function showHeader() {
  const script = baseName(preview.script);
  $("headline").textContent = preview.against
    ? `The edit changes ${number(preview.rows.length)} of ${messages(preview.total)}`
    : `What ${script} would do to ${messages(preview.total)}`;
  const compared = preview.against && `${script} against ${baseName(preview.against)}`;
  $("about").textContent = [compared, preview.account, preview.mailboxes, moment.format(data.made)]
    .filter(Boolean)
    .join(" · ");

  const reaching = (...kinds) =>
    preview.rows.filter((row) =>
      preview.outcomes[row[3]].destinations.some((i) => kinds.includes(preview.destinations[i].kind)),
    ).length;
  const unused = preview.rules.filter((rule) => rule.count === 0).length;
  const figures = [
    ["folder", reaching("folder", "new_folder"), "filed"],
    ["stay", reaching("stay"), "stay"],
    ["discard", reaching("discard"), "discarded"],
    ["send", reaching("send"), "send mail"],
    ["error", reaching("error"), "failed"],
    ["error", unused, unused === 1 ? "rule never fired" : "rules never fired"],
  ];
  fill(
    $("figures"),
    figures
      .filter(([, count]) => count > 0)
      .map(([kind, count, label]) =>
        element("div", kind, element("dt", "", label), element("dd", "", number(count))),
      ),
  );
}

function showChart() {
  const bars = preview.destinations.map((destination, index) => {
    const bar = element("span", "fill");
    bar.style.width = (100 * destination.count) / preview.destinations[0].count + "%";
    const share = (100 * destination.count) / preview.rows.length;
    return chooser(
      "folder",
      index,
      "bar " + destination.kind,
      element("span", "label", destination.label),
      element("b", "", number(destination.count)),
      element("small", "", share < 1 ? "<1%" : Math.round(share) + "%"),
      element("span", "track", bar),
    );
  });
  fill($("chart"), bars.length ? bars : [element("p", "quiet", "No message to show.")]);
}

// One <code> for each line. Strings and comments may span several.
function highlight(source) {
  const lines = [element("code")];
  const add = (text, className) =>
    text.split("\n").forEach((part, i) => {
      if (i > 0) lines.push(element("code"));
      if (part) lines.at(-1).append(element("span", className, part));
    });
  let end = 0;
  for (const token of source.matchAll(TOKEN)) {
    add(source.slice(end, token.index));
    add(token[0], TOKEN_CLASSES[token.slice(1).findIndex(Boolean)]);
    end = token.index + token[0].length;
  }
  add(source.slice(end));
  return lines;
}

function showScript() {
  const parts = [];
  const options = [new Option("Every rule", ""), new Option("No rule", NO_RULE)];
  for (const [file, text] of preview.sources) {
    if (preview.sources.length > 1) parts.push(element("h3", "", baseName(file)));
    const lines = highlight(text.replace(/\r\n?/g, "\n").trimEnd());
    const counts = lines.map(() => element("span", "counts"));
    preview.rules.forEach((rule, index) => {
      if (rule.file !== file || rule.line > lines.length) return;
      const badge = chooser("rule", index, rule.count ? "count" : "count never", number(rule.count));
      badge.title = rule.count ? messages(rule.count) + " took this rule" : "This rule never fired";
      counts[rule.line - 1].append(badge);
      const source = lines[rule.line - 1].textContent.trim().slice(0, 60);
      options.push(new Option(`${ruleName(rule)}: ${source}`, index));
    });
    lines.forEach((code, i) =>
      parts.push(element("div", "line", counts[i], element("span", "number", `${i + 1}`), code)),
    );
  }
  fill($("script"), parts);
  fill($("rule"), options);
}

function rowElement([received, from, subject, now, before]) {
  const result = preview.outcomes[now];
  const time = element("time", "", day.format(received));
  time.title = moment.format(received);
  const cell = element("span", "result " + preview.destinations[result.destinations[0]].kind);
  if (before !== undefined) cell.append(element("del", "", preview.outcomes[before].words));
  cell.append(
    element("span", "now", result.words),
    element("small", "", result.rules.map((i) => ruleName(preview.rules[i])).join(", ")),
  );
  const cells = [element("span", "from", from), element("span", "subject", subject || "(no subject)")];
  for (const cell of cells) cell.title = cell.textContent;
  return element("li", "", time, ...cells, cell);
}

// Only a page at a time: 20,000 rows at once would freeze a phone.
function showMore() {
  const shown = $("rows").childElementCount;
  $("rows").append(...matches.slice(shown, shown + PAGE).map(rowElement));
  $("more").hidden = shown + PAGE >= matches.length;
}

function applyFilters() {
  const words = folded($("text").value).split(/\s+/).filter(Boolean);
  const folder = $("folder").value;
  const rule = $("rule").value;
  const wanted = preview.outcomes.map(
    (result) =>
      (folder === "" || result.destinations.includes(Number(folder))) &&
      (rule === "" || (rule === NO_RULE ? !result.rules.length : result.rules.includes(Number(rule)))),
  );
  matches = preview.rows.filter(
    (row) =>
      wanted[row[3]] && words.every((word) => (row.text ??= folded(`${row[1]} ${row[2]}`)).includes(word)),
  );
  const filtered = words.length > 0 || folder !== "" || rule !== "";
  $("shown").textContent = (filtered ? number(matches.length) + " of " : "") + number(preview.rows.length);
  $("clear").disabled = !filtered;
  $("none").hidden = matches.length > 0;
  for (const button of document.querySelectorAll("[data-filter]")) {
    button.setAttribute("aria-pressed", $(button.dataset.filter).value === button.dataset.value);
  }
  $("rows").replaceChildren();
  showMore();
}

function show(index) {
  preview = data.previews[index];
  showHeader();
  showChart();
  showScript();
  fill($("folder"), [
    new Option("Every destination", ""),
    ...preview.destinations.map((destination, i) => new Option(plain(destination.label), i)),
  ]);
  applyFilters();
}

$("text").addEventListener("input", applyFilters);
$("folder").addEventListener("change", applyFilters);
$("rule").addEventListener("change", applyFilters);
$("more").addEventListener("click", showMore);
$("clear").addEventListener("click", () => {
  $("text").value = $("folder").value = $("rule").value = "";
  applyFilters();
});
new IntersectionObserver((seen) => seen.at(-1).isIntersecting && showMore()).observe($("more"));

fill($("account"), data.previews.map((each, i) => new Option(each.account, i)));
$("account").hidden = data.previews.length < 2;
$("account").addEventListener("change", () => show($("account").value));
show(0);
