const views = JSON.parse(document.getElementById("views").textContent);
const [portfolio, segment] = document.querySelectorAll(".top select");
const links = [...document.querySelectorAll(".top nav a")];
const find = (name, part) => views.findIndex((view) => view.portfolio === name && view.segment === part);
const lists = (numbers, number) => numbers.split(" ").includes(String(number));

function show(number) {
  const chosen = views[number];
  const options = (keep, label) => views.flatMap((view, n) => (keep(view) ? [new Option(label(view), n)] : []));
  portfolio.replaceChildren(...options((view) => view.segment === null, (view) => view.name));
  segment.replaceChildren(...options((view) => view.portfolio === chosen.portfolio, (view) => view.option || "All segments"));
  portfolio.value = find(chosen.portfolio, null);
  segment.value = number;
  segment.disabled = segment.length < 2;
  segment.title = chosen.portfolio === null ? "Choose a portfolio first" : "";
  for (const part of document.querySelectorAll("[data-views]")) part.hidden = !lists(part.dataset.views, number);
  for (const part of document.querySelectorAll("[data-unfiltered]")) {
    part.querySelector(".unfiltered").hidden = !lists(part.dataset.unfiltered, number);
  }
  document.getElementById("showing").textContent = chosen.name;
}

function currentLink() {
  return links.findLast((link) => document.querySelector(link.hash).getBoundingClientRect().top < innerHeight / 3) ?? links[0];
}

function markCurrent() {
  const current = currentLink();
  for (const link of links) link.ariaCurrent = link === current ? "location" : null;
}

// The choice is kept in the address, so that it survives a reload and can be sent on.
function choose(event) {
  const [number, reading] = [Number(event.target.value), currentLink()];
  show(number);
  if (reading !== links[0]) document.querySelector(reading.hash).scrollIntoView();
  const address = new URL(location);
  for (const key of ["portfolio", "segment"]) {
    if (views[number][key] === null) address.searchParams.delete(key);
    else address.searchParams.set(key, views[number][key]);
  }
  history.replaceState(null, "", address);
}

const asked = new URLSearchParams(location.search);
show([find(asked.get("portfolio"), asked.get("segment")), find(asked.get("portfolio"), null), 0].find((n) => n >= 0));
portfolio.onchange = segment.onchange = choose;
portfolio.form.hidden = views.length < 2;
addEventListener("scroll", markCurrent, { passive: true });
markCurrent();
