"""Set-up that gives the same result in every test, and so is done once for each process.

Each test still gets an application and a database of its own. Servers that tests start share none of this.
"""

import sqlite3
from functools import cache, partial

from apispec import APISpec
from flask import Flask
from flask_smorest import Blueprint
from jinja2 import BytecodeCache
from sqlite_utils import Database
from werkzeug.routing import Rule

from jobs.store.database import migrations


def share_set_up(patch):
    for share in (_compile_templates_once, _compile_routes_once, _document_the_api_on_request, _copy_new_databases):
        share(patch)


def _compile_templates_once(patch):
    compiled, create = {}, Flask.create_jinja_environment

    class InMemory(BytecodeCache):
        def load_bytecode(self, bucket):
            bucket.code = compiled.get((bucket.key, bucket.checksum))

        def dump_bytecode(self, bucket):
            compiled[bucket.key, bucket.checksum] = bucket.code

    def create_with_cache(app):
        environment = create(app)
        environment.bytecode_cache = InMemory()
        return environment

    patch.setattr(Flask, "create_jinja_environment", create_with_cache)


def _compile_routes_once(patch):
    compiled, compile_builder = {}, Rule._compile_builder

    def compile_once(rule, append_unknown=True):
        if (key := (rule.rule, repr(rule.defaults), append_unknown)) not in compiled:
            compiled[key] = compile_builder(rule, append_unknown)
        return compiled[key]

    patch.setattr(Rule, "_compile_builder", compile_once)


def _document_the_api_on_request(patch):
    document, to_dict = Blueprint.register_views_in_doc, APISpec.to_dict

    def put_off(blueprint, api, app, spec, **options):
        vars(spec).setdefault("put_off", []).append(partial(document, blueprint, api, app, spec, **options))

    def catch_up(spec):
        for step in vars(spec).pop("put_off", ()):
            step()
        return to_dict(spec)

    patch.setattr(Blueprint, "register_views_in_doc", put_off)
    patch.setattr(APISpec, "to_dict", catch_up)


def _copy_new_databases(patch):
    """Copy new databases from a ready-made one. A database that has tables is migrated as usual."""
    apply = migrations.apply

    @cache
    def template():
        apply(db := Database(sqlite3.connect(":memory:", check_same_thread=False), execute_plugins=False))
        return db.conn

    patch.setattr(migrations, "apply", lambda db: apply(db) if db.table_names() else template().backup(db.conn))
