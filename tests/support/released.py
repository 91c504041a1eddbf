"""Lists a release's names with their signatures, and finds those that today's code has lost or changed.

`python tests/support/released.py CHECKOUT > tests/cases/released/NAME.txt` writes a listing, and
`python -m tests.support.released` prints what today's code lacks of all the stored ones.
"""

import ast
import inspect
import sys
from functools import cached_property, partial
from importlib import import_module
from inspect import Parameter, Signature
from pathlib import Path

LISTINGS = sorted((Path(__file__).parents[1] / "cases" / "released").glob("*.txt"))
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)


def defined_names(body):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                yield from ((name.id, node) for name in ast.walk(target) if isinstance(name, ast.Name))


def bare_signature(function):
    """Without annotations, and with `...` for each default."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # An exception without a constructor of its own.
        return ""
    bare = [Parameter(own.name, own.kind, default=own.empty if own.default is own.empty else ...) for own in parameters]
    return str(Signature(bare)).replace("Ellipsis", "...")


def listing(checkout):
    """A line for each module, and under it one for each name that it defines or exports."""
    sys.path.insert(0, str(checkout))
    for path in sorted(path for top in ("flows", "models_py", "warehouse") for path in (checkout / top).rglob("*.py")):
        parts = path.relative_to(checkout).with_suffix("").parts
        name = ".".join(parts).removesuffix(".__init__")
        if "._" in name:
            continue
        module = import_module(name)
        assert Path(module.__file__) == path
        yield name
        nodes = dict.fromkeys(getattr(module, "__all__", ())) | dict(defined_names(ast.parse(path.read_text()).body))
        for own, node in nodes.items():
            if own.startswith("_"):
                continue
            value = getattr(module, own)
            yield f"  {own}{bare_signature(value) if isinstance(node, ast.FunctionDef | ast.ClassDef) else ''}"
            for member, inner in dict(defined_names(node.body) if isinstance(node, ast.ClassDef) else ()).items():
                if not member.startswith("_") or member == "__call__":
                    found = inspect.getattr_static(value, member, None)
                    is_method = isinstance(inner, ast.FunctionDef) and not isinstance(found, property | cached_property)
                    yield f"  {own}.{member}{bare_signature(getattr(value, member)) if is_method else ''}"


def accepts(function, released):
    """Whether each call that the released signature took is taken now, with each argument going where it went."""
    form = getattr(function.__init__ if inspect.isclass(function) else function, "released_form", None)
    # A released form is passed the living function first, and that of a constructor then the instance.
    if form and accepts(partial(form, *[None] * (1 + inspect.isclass(function))), released):
        return True
    then = inspect.signature(eval(f"lambda {released[1:-1]}: None")).parameters.values()
    if not bare_signature(function):
        return False
    now = inspect.signature(function)
    ordered = [own.name for own in then if own.kind in POSITIONAL]
    keywords = {own.name: own.name for own in then if own.kind is own.KEYWORD_ONLY}
    named = [own for own in then if own.kind in (own.POSITIONAL_OR_KEYWORD, own.KEYWORD_ONLY)]
    unnamed = [own.name for own in then if own.kind is own.POSITIONAL_ONLY]
    try:
        bound = now.bind(*ordered, **keywords).arguments
        now.bind(*unnamed, **{own.name: None for own in named})
        now.bind(*unnamed, **{own.name: None for own in named if own.default is own.empty})
    except TypeError:
        return False
    variadic = {own.kind for own in then} & {Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD}
    misplaced = [name for name, given in bound.items() if given in ordered[len(unnamed) :] and given != name]
    return variadic <= {own.kind for own in now.parameters.values()} and not misplaced


def is_field(owner, name):
    return any(name in inspect.get_annotations(base) for base in getattr(owner, "__mro__", ()))


def faults(path):
    module = None
    for line in path.read_text().splitlines():
        if not line.startswith(" "):
            try:
                module = import_module(line)
            except ImportError:
                module = None
                yield f"{line} is gone"
        elif module:
            name, bracket, parameters = line.strip().partition("(")
            *owners, last = name.split(".")
            owner = getattr(module, owners[0], None) if owners else module
            if owner is None or (not bracket and owners and is_field(owner, last)):
                continue
            if not hasattr(owner, last):
                yield f"{module.__name__}.{line.strip()} is gone"
            elif bracket and not accepts(getattr(owner, last), bracket + parameters):
                yield f"{module.__name__}.{line.strip()} is now {bare_signature(getattr(owner, last))}"


if __name__ == "__main__":
    if sys.argv[1:]:
        print(*listing(Path(sys.argv[1]).resolve()), sep="\n")
    else:
        print(*(f"{path.stem}: {fault}" for path in LISTINGS for fault in faults(path)), sep="\n")
