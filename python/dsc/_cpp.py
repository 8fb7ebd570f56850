# SPDX-License-Identifier: GPL-3.0-or-later
"""What the cpp_templates of the block definitions call when Companion writes C++.

Companion keeps each parameter as Python text. Its own `translations` replace words, even inside
strings, and reach neither variables nor callbacks, so the parameters are translated here.
"""

import ast
import json
import math
import re
from typing import Any

from ._formats.thresholds import load_thresholds
from ._native import code

OPERATORS = {ast.Add: "({} + {})", ast.Sub: "({} - {})", ast.Mult: "({} * {})",
             ast.Div: "(1.0 * {} / {})", ast.Pow: "std::pow({}, {})", ast.USub: "(-{})",
             ast.Not: "(!{})", ast.Eq: "({} == {})", ast.NotEq: "({} != {})", ast.Lt: "({} < {})",
             ast.LtE: "({} <= {})", ast.Gt: "({} > {})", ast.GtE: "({} >= {})"}
# Newer Companions replace these in all the code, so within a string they are written as escapes.
REPLACED = re.compile(r"'|T(?=rue)|F(?=alse)|g(?=r\.sizeof_)")


def literal(value: Any) -> str:
    """None becomes {}, which is an empty std::optional or container."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None:
        return "{}"
    if isinstance(value, float) and math.isinf(value):
        return "INFINITY" if value > 0 else "-INFINITY"
    if isinstance(value, (str, int, float)):
        return REPLACED.sub(lambda found: f"\\{ord(found[0]):03o}",
                            json.dumps(value, ensure_ascii=False))
    if isinstance(value, dict):
        return "std::map<int, double>" + literal(list(value.items()))
    if isinstance(value, (list, tuple)):
        return "{" + ", ".join(map(literal, value)) + "}"
    raise ValueError(f"{value!r} cannot be written in C++: make it with a variable block")


def _expression(node: ast.expr, canvas: Any) -> str:
    """Variables stay in it by name, so that their setters and the command line have an effect."""
    variables = {block.name for block in canvas.get_variables() + canvas.get_parameters()}
    if not any(isinstance(each, ast.Name) and each.id in variables for each in ast.walk(node)):
        return literal(canvas.evaluate(ast.unparse(node)))

    def fill(form: str, *parts: ast.expr) -> str:
        return form.format(*(_expression(part, canvas) for part in parts))

    if isinstance(node, ast.Name):
        is_code = isinstance(canvas.evaluate(node.id), code)
        return f"std::make_shared<dsc::code>({node.id})" if is_code else node.id
    if isinstance(node, ast.BinOp) and type(node.op) in OPERATORS:
        return fill(OPERATORS[type(node.op)], node.left, node.right)
    if isinstance(node, ast.UnaryOp) and type(node.op) in OPERATORS:
        return fill(OPERATORS[type(node.op)], node.operand)
    if isinstance(node, ast.Compare) and len(node.ops) == 1 and type(node.ops[0]) in OPERATORS:
        return fill(OPERATORS[type(node.ops[0])], node.left, node.comparators[0])
    if isinstance(node, ast.IfExp):
        return fill("({} ? {} : {})", node.test, node.body, node.orelse)
    if isinstance(node, (ast.List, ast.Tuple)):
        return "{" + ", ".join(_expression(each, canvas) for each in node.elts) + "}"
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and not node.args:
        if isinstance(canvas.evaluate(ast.unparse(node.func.value)), code):
            return f"static_cast<long>({ast.unparse(node)})"
    raise ValueError(f"{ast.unparse(node)} cannot be written in C++: with variables, use only "
                     "+, -, *, /, **, comparisons and if-else")


def _argument(argument: Any) -> str:
    parameter = argument._param
    if parameter.is_enum():
        return literal({"True": True, "False": False}.get(str(argument), str(argument)))
    try:
        node = ast.parse(str(argument).strip(), mode="eval").body
    except SyntaxError:  # such as 250k, which only Companion reads
        return literal(argument())
    return _expression(node, parameter.parent_flowgraph)


def cpp(*arguments: Any) -> str:
    """A template's parameters as the arguments of a C++ call."""
    return ", ".join(map(_argument, arguments))


def thresholds_in(path: Any) -> str:
    """Only Python reads the file, so its table is written into the program."""
    return "dsc::thresholds" + literal(load_thresholds(path())._entries()) if path() else "{}"


def declare_code(name: Any) -> str:
    """Gives a code variable its C++ type, where Companion offers only numbers and strings.

    Companion first looks at a parameter named `value`, so each code's definition has a hidden one.
    It renders `declarations` after that, and before it writes the type.
    """
    name._param.parent_block.vtype = "dsc::code"
    return ""
