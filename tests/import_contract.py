"""A rule that import-linter lacks. pyproject.toml uses it as the type `only_these`."""

import sys

from importlinter import Contract, ContractCheck, fields, output


class OnlyThese(Contract):
    """`package` imports only itself, the standard library and `libraries`."""

    package = fields.StringField()
    libraries = fields.ListField(subfield=fields.StringField())

    def check(self, graph, verbose, **options):
        allowed = {self.package, *self.libraries, *sys.stdlib_module_names}
        wrong = [
            f"{module} -> {imported}"
            for module in {self.package, *graph.find_descendants(self.package)}
            for imported in graph.find_modules_directly_imported_by(module)
            if imported.split(".")[0] not in allowed
        ]
        return ContractCheck(kept=not wrong, metadata={"wrong": sorted(wrong)})

    def render_broken_contract(self, check):
        for line in check.metadata["wrong"]:
            output.print_error(f"- {line}", bold=False)
        output.new_line()
