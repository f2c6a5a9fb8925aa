"""The tables of campaign.sqlite, and the upgrade from each released format.

A row of `tunings` is one repeat of an arm, tuned or not. What the study tunes and runs is stored
like an arm, under a name with a slash, which no arm can have. Its rounds and its findings are in
`meta`.
"""

import hashlib
import json
import sqlite3
import zlib

from aosconf.core.parameters import Config

FORMAT = 3
TABLES = {
    "meta": "key TEXT PRIMARY KEY, value TEXT",
    "arms": """
        arm TEXT PRIMARY KEY, position INTEGER, kind TEXT, tuned INTEGER, baseline_of TEXT,
        chosen INTEGER""",
    "tunings": """
        arm TEXT, repeat INTEGER, config TEXT, trials INTEGER, tuner_seconds REAL,
        adopted INTEGER, context TEXT, selection_cost REAL, PRIMARY KEY (arm, repeat)""",
    "configs": """
        arm TEXT, repeat INTEGER, config_id INTEGER, config TEXT,
        PRIMARY KEY (arm, repeat, config_id)""",
    "runs": """
        arm TEXT, repeat INTEGER, phase TEXT, trial INTEGER, config_id INTEGER, instance TEXT,
        seed INTEGER, cost REAL, status TEXT, reason TEXT, seconds REAL, details TEXT,
        coco_log BLOB, PRIMARY KEY (arm, repeat, phase, trial)""",
    "incumbents": """
        arm TEXT, repeat INTEGER, trial INTEGER, config_id INTEGER, cost REAL,
        PRIMARY KEY (arm, repeat, trial)""",
    "ablation": """
        arm TEXT, step INTEGER, change TEXT, cost REAL, runs INTEGER, PRIMARY KEY (arm, step)""",
}
JSON_COLUMNS = ("value", "config", "context", "details", "change")

_CHANGED_SINCE_1 = ("arms", "configs", "runs", "incumbents")
_FROM_1 = (
    "INSERT INTO meta VALUES ('begun_in_format', '1')",
    "INSERT INTO arms SELECT arm, position, kind, tuned, NULL, 1 FROM old_arms",
    """UPDATE arms SET baseline_of = (
        SELECT fact.value FROM meta, json_each(meta.value) AS fact
        WHERE meta.key = 'fingerprint' AND fact.key = 'arms.' || arm || '.random')""",
    """INSERT INTO tunings
        SELECT arm, 1, config, trials, tuner_seconds, 0, NULL, NULL FROM old_arms""",
    "INSERT INTO configs SELECT arm, 1, config_id, config FROM old_configs",
    "INSERT INTO incumbents SELECT arm, 1, trial, config_id, cost FROM old_incumbents",
    # Test runs went instance by instance. They now go seed by seed, so that more can follow.
    """INSERT INTO runs SELECT arm, 1, phase,
        CASE phase WHEN 'test' THEN (trial - 1) % seeds * instances + (trial - 1) / seeds + 1
            ELSE trial END,
        CASE phase WHEN 'test' THEN (SELECT digest(config) FROM old_arms WHERE arm = run.arm)
            ELSE config_id END,
        instance, seed, cost, status, reason, seconds, details, coco_log
    FROM old_runs AS run, (
        SELECT json_extract(value, '$.test_runs') AS seeds,
            json_array_length(value, '$.test') AS instances
        FROM meta WHERE key = 'fingerprint')
    ORDER BY run.rowid""",
    """INSERT INTO meta SELECT 'sizes',
        json_object('repeats', 1, 'test_runs', json_extract(value, '$.test_runs'))
        FROM meta WHERE key = 'fingerprint'""",
    "UPDATE meta SET value = json_remove(value, '$.test_runs') WHERE key = 'fingerprint'",
)
# Format 2 did not record which sizes were given as flags, so all count as flags.
_FROM_2 = (
    """INSERT INTO meta SELECT 'flags', json_group_object(key, json_object('value', value)) FROM (
        SELECT size.key, size.value FROM meta, json_each(meta.value) AS size
        WHERE meta.key = 'sizes'
        UNION ALL
        SELECT 'trials', MAX(trials) FROM (
            SELECT json_extract(arm.value, '$[#-1]') AS trials
            FROM meta, json_each(meta.value) AS arm WHERE meta.key = 'horizons')
        WHERE trials > 0 GROUP BY '' HAVING MIN(trials) = MAX(trials))""",
)


def key_of(config: Config) -> str:
    """What stands for the arm, where runs are stored by their configuration."""
    return "/" + hashlib.sha256(json.dumps(config, sort_keys=True).encode()).hexdigest()[:16]


def digest(config: Config) -> int:
    """The `config_id` of a run outside tuning, which tells whether it is of this configuration."""
    return zlib.crc32(json.dumps(config, sort_keys=True).encode())


def upgrade(db: sqlite3.Connection) -> None:
    """Bring an empty database, or a store of an earlier format, to this one. Use a transaction."""
    (version,) = db.execute("PRAGMA user_version").fetchone()
    for table in _CHANGED_SINCE_1 if version == 1 else ():
        db.execute(f"ALTER TABLE {table} RENAME TO old_{table}")
    for table, columns in TABLES.items():
        db.execute(f"CREATE TABLE IF NOT EXISTS {table} ({columns})")
    if version == 1:
        db.create_function("digest", 1, lambda text: digest(json.loads(text)))
        for statement in (*_FROM_1, *(f"DROP TABLE old_{table}" for table in _CHANGED_SINCE_1)):
            db.execute(statement)
    for statement in _FROM_2 if version in (1, 2) else ():
        db.execute(statement)
    db.execute(f"PRAGMA user_version = {FORMAT}")
