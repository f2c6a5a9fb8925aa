BEGIN TRANSACTION;
CREATE TABLE ablation (
    arm TEXT, step INTEGER, change TEXT, cost REAL, runs INTEGER, PRIMARY KEY (arm, step)
);
CREATE TABLE arms (
    arm TEXT PRIMARY KEY, position INTEGER, kind TEXT, tuned INTEGER, config TEXT,
    trials INTEGER, tuner_seconds REAL
);
INSERT INTO "arms" VALUES('sized',0,'static',1,'{"population_size": 6, "crossover.control": "static", "crossover": "block", "crossover_rate.control": "static", "crossover_rate": 0.9, "mutation_rate.control": "static", "mutation_rate": 0.0, "mutation_steps.control": "static", "mutation_steps": 1, "block.band_share": 0.5, "mutation": "multi_neighbourhood", "local_search": "anneal", "anneal.sweeps": 25, "anneal.heat": 1.45, "anneal.deep": 2000, "replacement": "rmddc", "rmddc.initial": 0.4, "rmddc.schedule": "linear", "distance": "matching"}',4,3.12922799999881817711e-03);
CREATE TABLE configs (
    arm TEXT, config_id INTEGER, config TEXT, PRIMARY KEY (arm, config_id)
);
INSERT INTO "configs" VALUES('sized',1,'{"population_size": 6}');
INSERT INTO "configs" VALUES('sized',2,'{"population_size": 4}');
INSERT INTO "configs" VALUES('sized',3,'{"population_size": 5}');
INSERT INTO "configs" VALUES('sized',4,'{"population_size": 2}');
CREATE TABLE incumbents (
    arm TEXT, trial INTEGER, config_id INTEGER, cost REAL, PRIMARY KEY (arm, trial)
);
INSERT INTO "incumbents" VALUES('sized',1,1,-6.06936416184971072595e-02);
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT);
INSERT INTO "meta" VALUES('about','{"target": "memetic", "family": "fap", "objective": "gap", "budget": {"evaluations": 4}, "scenario": "target = \"memetic\"\ntrials = 4\ntrain = [\"net.ctr@4\"]\ntest = [\"net.ctr@5\"]\ntest_runs = 1\nablation = false\nbudget = { evaluations = 4 }\narms.sized = { space = \"size.json\" }\n", "versions": {"aosconf": "0.1.0", "python": "3.11.7", "smac": "2.4.1", "ConfigSpace": "1.2.2", "scikit-learn": "1.9.1", "numpy": "2.4.6", "scipy": "1.17.1", "numba": "0.68.1", "coco-experiment": "2.8.2"}, "tests_on_training_instances": false}');
INSERT INTO "meta" VALUES('test_runs','1');
INSERT INTO "meta" VALUES('in_flight','8');
INSERT INTO "meta" VALUES('fingerprint','{"seed": 1, "test_runs": 1, "ablation": false, "coco_log": false, "time_limit": 3600.0, "penalty": 1000000.0, "in_flight": 0, "target": "memetic", "objective": "gap", "test_backend": "cocoex", "budget.evaluations": 4, "budget.evaluations_per_dimension": null, "budget.seconds": null, "train": ["net.ctr@4"], "the train instance net.ctr@4": "2dcd33af8203b3bc56ff29350f5ab3db88f53d414a44bfc1bbe81b703705950c", "test": ["net.ctr@5"], "the test instance net.ctr@5": "2dcd33af8203b3bc56ff29350f5ab3db88f53d414a44bfc1bbe81b703705950c", "arms.sized.fix": {}, "arms.sized.space": "93abb95d1490409a08ff7b8ca959b4e2230bb4ec3bdcd41cb703d4a8215c09f4", "arms.sized.start": [{"population_size": 6}, {"population_size": 4}], "arms.sized.tuned": true}');
INSERT INTO "meta" VALUES('horizons','{"sized": [0, 4]}');
INSERT INTO "meta" VALUES('planned_runs','5');
INSERT INTO "meta" VALUES('finished','true');
INSERT INTO "meta" VALUES('wall_seconds','10.11401431399986');
CREATE TABLE runs (
    arm TEXT, phase TEXT, trial INTEGER, config_id INTEGER, instance TEXT, seed INTEGER, cost REAL,
    status TEXT, reason TEXT, seconds REAL, details TEXT, coco_log BLOB,
    PRIMARY KEY (arm, phase, trial)
);
INSERT INTO "runs" VALUES('sized','tune',1,1,'net.ctr@4',1636030995,-6.06936416184971072595e-02,'ok','',2.56538999997246719431e-03,'{}',NULL);
INSERT INTO "runs" VALUES('sized','tune',2,2,'net.ctr@4',1636030995,-6.06936416184971072595e-02,'ok','',2.57632099987858964595e-03,'{}',NULL);
INSERT INTO "runs" VALUES('sized','tune',3,3,'net.ctr@4',1636030995,-6.06936416184971072595e-02,'ok','',0.00296790500010502,'{}',NULL);
INSERT INTO "runs" VALUES('sized','tune',4,4,'net.ctr@4',1636030995,-6.06936416184971072595e-02,'ok','',2.58305399984237737953e-03,'{}',NULL);
INSERT INTO "runs" VALUES('sized','test',1,0,'net.ctr@5',1636030994,-1.31147540983606564202e-01,'ok','',2.70114499994633661117e-03,'{"best": 318, "error": null, "evaluations": 4, "hits": null, "history": [[1, 356.0], [3, 318.0]], "trace": {"evaluations": [1, 2, 3, 4], "progress": [0.25, 0.5, 0.75, 1.0], "best": [356.0, 356.0, 318.0, 318.0], "entropy": [null, null, null, 0.5944653211129476]}, "dimension": 36}',NULL);
COMMIT;
PRAGMA user_version = 1;
