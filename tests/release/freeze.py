"""Writes programs that use every public item of a release, from rustdoc's JSON.

    python3 freeze.py FOLDER_OF_JSON FOLDER_OF_PROGRAMS RELEASE

README.md has the whole recipe. Each line that it writes compiles only while one item can be used
as it could be at that release.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]

# Traits that stable Rust cannot name.
UNSTABLE = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}
SERDE = {"Serialize": "serde::Serialize", "Deserialize": "serde::de::DeserializeOwned"}
PRELUDE = {"AsRef", "Box", "Clone", "Copy", "Default", "Eq", "Fn", "FnMut", "FnOnce", "From"}
PRELUDE |= {"Into", "IntoIterator", "Iterator", "Option", "Ord", "PartialEq", "PartialOrd"}
PRELUDE |= {"Result", "Send", "Sized", "String", "Sync", "Unpin", "Vec", "ExactSizeIterator"}


def tagged(value: Json | str) -> tuple[str, Any]:
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def angled(parts: list[str]) -> str:
    return f"<{', '.join(parts)}>" if parts else ""


class Crate:
    """One crate's items, and the Rust that names them."""

    def __init__(self, file: Path, public: dict[tuple[str, ...], str]) -> None:
        self.json: Json = json.loads(file.read_text())
        self.name = file.stem
        self.public = public
        self.self_type = ""
        # Each module that re-exports all of another crate, with that crate.
        self.globs: list[tuple[str, str]] = []
        self.exports = list(self.walk(self.json["root"], self.name))
        for path, target in sorted(self.exports, key=lambda export: -len(export[0])):
            if self.item(target):
                public[self.definition(target)] = path

    def item(self, target: int) -> Json:
        found: Json = self.json["index"].get(str(target), {})
        return found

    def definition(self, target: int) -> tuple[str, ...]:
        return tuple(self.json["paths"][str(target)]["path"])

    def walk(self, module: int, prefix: str) -> Iterator[tuple[str, int]]:
        for target in self.item(module)["inner"]["module"]["items"]:
            name, (kind, inner) = self.item(target)["name"], tagged(self.item(target)["inner"])
            if kind == "use" and inner["is_glob"]:
                self.globs.append((prefix, inner["source"]))
                continue
            if kind == "use":
                name, target = inner["name"], inner["id"]
            yield f"{prefix}::{name}", target
            if "module" in self.item(target).get("inner", {}):
                yield from self.walk(target, f"{prefix}::{name}")

    def path(self, path: Json) -> str:
        parts = self.definition(path["id"])
        if parts[0] == "serde_core":
            return SERDE[parts[-1]]
        if parts[0] not in ("alloc", "core", "std"):
            name = self.public.get(parts, f"{parts[0]}::{parts[-1]}")
        elif parts[-1] in PRELUDE and parts[1] not in ("fmt", "io"):
            name = parts[-1]
        else:
            name = f"std::{parts[1]}::{parts[-1]}"
        kind, args = tagged(path["args"] or "none")
        if kind == "parenthesized":
            output = f" -> {self.type(args['output'])}" if args["output"] else ""
            return f"{name}({', '.join(map(self.type, args['inputs']))}){output}"
        if kind == "none":
            return name
        given = [self.argument(arg) for arg in args["args"]]
        for bound in args["constraints"]:
            given.append(f"{bound['name']} = {self.type(bound['binding']['equality']['type'])}")
        return name + angled(given)

    def argument(self, argument: Json) -> str:
        kind, inner = tagged(argument)
        return (
            self.type(inner) if kind == "type" else str(inner["expr"] if kind == "const" else inner)
        )

    def bounds(self, bounds: list[Json]) -> str:
        named = [bound for bound in bounds if "use" not in bound]
        return " + ".join(b.get("outlives") or self.path(b["trait_bound"]["trait"]) for b in named)

    def type(self, node: Json) -> str:
        kind, inner = tagged(node)
        match kind:
            case "primitive" | "generic":
                return self.self_type if inner == "Self" else str(inner)
            case "resolved_path":
                return self.path(inner)
            case "borrowed_ref":
                lifetime = f"{inner['lifetime']} " if inner["lifetime"] else ""
                return f"&{lifetime}{'mut ' * inner['is_mutable']}{self.type(inner['type'])}"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "tuple":
                return f"({', '.join(map(self.type, inner))})"
            case "function_pointer":
                inputs = ", ".join(self.type(of) for _, of in inner["sig"]["inputs"])
                return f"fn({inputs}) -> {self.type(inner['sig']['output'])}"
            case "qualified_path":
                owner = f"{self.type(inner['self_type'])} as {self.path(inner['trait'])}"
                return f"<{owner}>::{inner['name']}"
            case "impl_trait":
                return f"impl {self.bounds(inner)}"
            case "dyn_trait":
                traits = " + ".join(self.path(each["trait"]) for each in inner["traits"])
                return f"(dyn {traits})" if "+" in traits else f"dyn {traits}"
        raise ValueError(f"no rule for the type {node}")

    def parameters(self, *generics: Json) -> str:
        lifetimes, types = [], []
        for each in generics:
            more: dict[str, list[Json]] = {}
            for predicate in (own["bound_predicate"] for own in each["where_predicates"]):
                more.setdefault(predicate["type"]["generic"], []).extend(predicate["bounds"])
            for parameter in each["params"]:
                kind, inner = tagged(parameter["kind"])
                if kind == "lifetime":
                    lifetimes.append(parameter["name"])
                elif kind == "const":
                    types.append(f"const {parameter['name']}: {self.type(inner['type'])}")
                elif not inner["is_synthetic"]:
                    bounds = inner["bounds"] + more.get(parameter["name"], [])
                    types.append(f"{parameter['name']}: {self.bounds(bounds)}")
        return angled(lifetimes + types)

    def call(self, path: str, function: Json, *outer: Json) -> str:
        """A function of the same signature, which calls this one."""
        signature = function["sig"]
        names = [name for name, _ in signature["inputs"]]
        names = [{"self": "this", "_": f"v{i}"}.get(name, name) for i, name in enumerate(names)]
        types = [self.type(node) for _, node in signature["inputs"]]
        output = f" -> {self.type(signature['output'])}" if signature["output"] else ""
        parameters = self.parameters(*outer, function["generics"])
        if names[:1] == ["this"] and re.match("&(?!')", types[0]):
            # Only a method's result borrows from its first argument by default.
            types[0] = f"&'this {types[0][1:]}"
            output = re.sub("&(?!')", "&'this ", output).replace("'_", "'this")
            parameters = angled(["'this", parameters[1:-1]] if parameters else ["'this"])
        if "impl " in output:
            # An opaque result may borrow from every argument.
            output = output.replace(" + 'this", "")
        inputs = ", ".join(f"{name}: {of}" for name, of in zip(names, types, strict=True))
        head = f"{'const ' * function['header']['is_const']}fn f{parameters}({inputs}){output}"
        # A constant need not show in the signature, so it cannot always be inferred.
        own = function["generics"]["params"]
        is_named = [
            not ("lifetime" in p["kind"] or p["kind"].get("type", {}).get("is_synthetic"))
            for p in own
        ]
        if any("const" in parameter["kind"] for parameter in own):
            path += "::" + angled(
                [p["name"] for p, named in zip(own, is_named, strict=True) if named]
            )
        return f"{head} {{ {path}({', '.join(names)}) }}"

    def pattern(self, path: str, shape: Json | str, is_open: bool) -> str:
        """A pattern for a struct or a variant, with a check of each field's type."""
        kind, inner = tagged(shape)
        if inner is None:
            return f"{path}{' { .. }' * is_open} => {{}}"
        ids = inner if kind == "tuple" else inner["fields"]
        fields = [self.item(field) for field in ids if field is not None]
        is_open |= None in ids if kind == "tuple" else inner["has_stripped_fields"]
        bound = [f"{field['name']}: v{i}" for i, field in enumerate(fields)] + [".."] * is_open
        types = [self.type(field["inner"]["struct_field"]) for field in fields]
        checks = "".join(f" let _: {of} = v{i};" for i, of in enumerate(types))
        return f"{path} {{ {', '.join(bound)} }} => {{{checks} }}"

    def data_type(self, path: str, item: Json) -> Iterator[str]:
        kind, inner = tagged(item["inner"])
        names = [parameter["name"] for parameter in inner["generics"]["params"]]
        is_open = "non_exhaustive" in item["attrs"]
        if kind == "struct":
            arms = [self.pattern(path, inner["kind"], is_open)]
        else:
            arms = [
                self.pattern(
                    f"{path}::{variant['name']}",
                    variant["inner"]["variant"]["kind"],
                    "non_exhaustive" in variant["attrs"],
                )
                for variant in map(self.item, inner["variants"])
            ] + ["_ => {}"] * is_open
        head = f"fn f{self.parameters(inner['generics'])}(value: {path}{angled(names)})"
        yield f"{head} {{ match value {{ {' '.join(arms)} }} }}"

        # The traits, by the parameters that they need and the type that has them.
        traits: dict[tuple[str, str], list[str]] = {}
        for block in (self.item(each)["inner"]["impl"] for each in inner["impls"]):
            # Whether a generic type is `Send`, and the like, depends on its parameters.
            is_generic = any("type" in own["kind"] for own in block["generics"]["params"])
            depends = block["is_synthetic"] and is_generic
            if block["blanket_impl"] or block["is_negative"] or depends:
                continue
            self.self_type = self.type(block["for"])
            if not block["trait"]:
                for member in map(self.item, block["items"]):
                    called = re.sub(r"'\w+", "'_", self.self_type).replace("<", "::<", 1)
                    called += f"::{member['name']}"
                    yield from self.uses(called, member, block["generics"])
            elif self.self_type.startswith(path) and block["trait"]["path"] not in UNSTABLE:
                owner = self.parameters(block["generics"]), self.self_type
                traits.setdefault(owner, []).append(self.path(block["trait"]))
        for (parameters, owner_type), names in traits.items():
            own = f"{parameters[1:-1]}, " if parameters else ""
            given = re.findall(r"(?:^<|, )(?:const )?(\w+):", parameters)
            has = f"fn has<{own}Own: {' + '.join(names)}>() {{}}"
            yield f"{has} fn f{parameters}() {{ has::{angled([*given, owner_type])}() }}"

    def implementation(self, path: str, trait: Json) -> str:
        """A type with only the members that the trait required."""
        members = []
        self.self_type = "Self"
        for member in map(self.item, trait["items"]):
            function = member["inner"]["function"]
            if not function["has_body"]:
                signature = function["sig"]
                inputs = ", ".join(f"{name}: {self.type(of)}" for name, of in signature["inputs"])
                output = f" -> {self.type(signature['output'])}" if signature["output"] else ""
                parameters = self.parameters(function["generics"])
                members.append(f"fn {member['name']}{parameters}({inputs}){output} {{ todo!() }}")
        names = angled([parameter["name"] for parameter in trait["generics"]["params"]])
        head = f"impl{self.parameters(trait['generics'])} {path}{names} for Own"
        return f"#[derive(Clone, Copy)] struct Own; {head} {{ {' '.join(members)} }}"

    def uses(self, path: str, item: Json, *outer: Json) -> Iterator[str]:
        kind, inner = tagged(item["inner"])
        match kind:
            case "function":
                yield self.call(path, inner, *outer)
            case "constant" | "assoc_const":
                yield f"const C: {self.type(inner['type'])} = {path};"
            case "struct" | "enum":
                yield from self.data_type(path, item)
            case "type_alias":
                names = angled([parameter["name"] for parameter in inner["generics"]["params"]])
                head = f"fn f{self.parameters(inner['generics'])}(value: {path}{names})"
                yield f"{head} -> {self.type(inner['type'])} {{ value }}"
            case "trait":
                yield self.implementation(path, inner)
                names = angled([parameter["name"] for parameter in inner["generics"]["params"]])
                self.self_type = f"dyn {path}{names}" if inner["is_dyn_compatible"] else "Own"
                bound = {"trait_bound": {"trait": {"id": item["id"], "args": None}}}
                kind_of_own = {"type": {"is_synthetic": False, "bounds": [bound]}}
                own = {"params": [{"name": "Own", "kind": kind_of_own}], "where_predicates": []}
                outer = (inner["generics"],) if inner["is_dyn_compatible"] else (own,)
                for method in map(self.item, inner["items"]):
                    called = f"<{self.self_type} as {path}{names}>::{method['name']}"
                    yield from self.uses(called, method, *outer)
            case "macro":
                yield f"use {path} as _;"
            case "module":
                pass
            case _:
                raise ValueError(f"no rule for the {kind} {path}")

    def program(self, crates: dict[str, "Crate"]) -> Iterator[str]:
        for prefix, source in self.globs:
            for path, _ in crates[source].exports:
                yield f"use {prefix}{path.removeprefix(source)} as _;"
        for path, target in self.exports:
            item = self.item(target)
            if item and self.public[self.definition(target)] == path:
                yield from self.uses(path, item)
            elif self.json["paths"].get(str(target), {}).get("kind") in ("struct", "enum"):
                same = self.public.get(self.definition(target), path)
                yield f"let _ = |value: {path}| {{ let _: {same} = value; }};"
            else:
                yield f"use {path} as _;"


def main() -> None:
    source, target, release = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]
    public: dict[tuple[str, ...], str] = {}
    crates = {file.stem: Crate(file, public) for file in sorted(source.glob("pmedian*.json"))}
    head = f"//! Written by `freeze.py` at release {release}. Never edit it: mend the crate.\n\n"
    modules = {name.removeprefix("pmedian_"): crate for name, crate in crates.items()}
    for module, crate in modules.items():
        lines = "".join(f"const _: () = {{ {line} }};\n" for line in crate.program(crates))
        (target / f"{module}.rs").write_text(head + lines)
    (target / "mod.rs").write_text(head + "".join(f"mod {module};\n" for module in modules))


if __name__ == "__main__":
    main()
