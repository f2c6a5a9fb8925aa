-- Written by the first release, which was killed on the way.
BEGIN TRANSACTION;
CREATE TABLE ablation (
    arm TEXT, step INTEGER, change TEXT, cost REAL, runs INTEGER, PRIMARY KEY (arm, step)
);
CREATE TABLE arms (
    arm TEXT PRIMARY KEY, position INTEGER, kind TEXT, tuned INTEGER, config TEXT,
    trials INTEGER, tuner_seconds REAL
);
INSERT INTO "arms" VALUES('static',0,'unknown',1,'null',0,0.0);
INSERT INTO "arms" VALUES('jade',1,'unknown',0,'null',0,0.0);
INSERT INTO "arms" VALUES('random',2,'unknown',0,'null',0,0.0);
CREATE TABLE configs (
    arm TEXT, config_id INTEGER, config TEXT, PRIMARY KEY (arm, config_id)
);
INSERT INTO "configs" VALUES('static',1,'{"CR": 0.9, "CR.control": "static", "F": 0.5, "F.control": "static", "NP": 8, "NP.control": "static", "bounds": "midpoint", "mutation": "rand/1", "mutation.control": "static", "restart": "never"}');
INSERT INTO "configs" VALUES('static',2,'{"CR": 0.93, "CR.control": "static", "F": 0.57, "F.control": "static", "NP": 8, "NP.control": "static", "bounds": "midpoint", "mutation": "rand/1", "mutation.control": "static", "restart": "never"}');
INSERT INTO "configs" VALUES('static',3,'{"CR": 0.4170220047026, "CR.control": "static", "F": 0.2754433300607, "F.control": "static", "NP": 8, "NP.control": "static", "bounds": "midpoint", "mutation": "rand-to-best/2", "mutation.control": "static", "restart": "stalled", "restart.patience": 2563, "restart.tolerance": 2.36e-11}');
INSERT INTO "configs" VALUES('static',4,'{"CR": 0.660635730238, "CR.control": "static", "F": 0.9915532002325, "F.control": "static", "NP": 8, "NP.control": "static", "bounds": "clip", "mutation": "rand-to-best/2", "mutation.control": "static", "restart": "never"}');
INSERT INTO "configs" VALUES('static',5,'{"CR": 1.0, "CR.control": "static", "F": 0.5, "F.control": "static", "NP": 8, "NP.control": "static", "bounds": "midpoint", "mutation": "rand/2", "mutation.control": "static", "restart": "never"}');
INSERT INTO "configs" VALUES('static',6,'{"CR": 0.8087099893786, "CR.control": "static", "F": 0.4943155908164, "F.control": "static", "NP": 8, "NP.control": "static", "bounds": "reflect", "mutation": "current-to-rand/1", "mutation.control": "static", "restart": "stalled", "restart.patience": 500, "restart.tolerance": 1e-12}');
CREATE TABLE incumbents (
    arm TEXT, trial INTEGER, config_id INTEGER, cost REAL, PRIMARY KEY (arm, trial)
);
INSERT INTO "incumbents" VALUES('static',1,1,-2.69523619347931231438e-01);
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT);
INSERT INTO "meta" VALUES('about','{"target": "de", "family": "bbob", "objective": "error", "budget": {"evaluations": 40}, "scenario": "target = \"de\"\ntrials = 20\ntrain = [\"bbob_f1,8_i1_d2\"]\ntest = [\"bbob_f1_i2-4_d2\"]\ntest_runs = 2\ntest_backend = \"compiled\"\nbudget.evaluations = 40\narms.static = { space = \"static\", fix = { NP = 8 } }\narms.jade = { preset = \"jade\", config = { NP = 8 } }\narms.random = { random = \"static\" }\n", "versions": {"aosconf": "0.1.0", "python": "3.11.7", "smac": "2.4.1", "ConfigSpace": "1.2.2", "scikit-learn": "1.9.1", "numpy": "2.4.6", "scipy": "1.17.1", "numba": "0.68.1", "coco-experiment": "2.8.2"}, "tests_on_training_instances": false}');
INSERT INTO "meta" VALUES('test_runs','6');
INSERT INTO "meta" VALUES('in_flight','8');
INSERT INTO "meta" VALUES('fingerprint','{"seed": 1, "test_runs": 2, "ablation": true, "coco_log": false, "time_limit": 3600.0, "penalty": 30.0, "in_flight": 0, "target": "de", "objective": "error", "test_backend": "compiled", "budget.evaluations": 40, "budget.evaluations_per_dimension": null, "budget.seconds": null, "train": ["bbob_f001_i01_d02", "bbob_f008_i01_d02"], "test": ["bbob_f001_i02_d02", "bbob_f001_i03_d02", "bbob_f001_i04_d02"], "arms.static.fix": {"NP": 8}, "arms.static.space": "1a47930a6944e074b42865db070fc16c1fcd72e2aeebaac40784c9779f45c676", "arms.static.start": [{"CR": 0.9, "CR.control": "static", "F": 0.5, "F.control": "static", "NP": 8, "NP.control": "static", "bounds": "midpoint", "mutation": "rand/1", "mutation.control": "static", "restart": "never"}, {"CR": 0.93, "CR.control": "static", "F": 0.57, "F.control": "static", "NP": 8, "NP.control": "static", "bounds": "midpoint", "mutation": "rand/1", "mutation.control": "static", "restart": "never"}], "arms.static.tuned": true, "arms.jade.config": {"mutation.control": "static", "mutation": "current-to-pbest/1-archive", "F.control": "jade", "F.low": 0, "F.high": 1, "F.distribution": "cauchy", "F.mean": "lehmer", "F.spread": 0.1, "F.centre": 0.5, "F.rate": 0.1, "CR.control": "jade", "CR.low": 0, "CR.high": 1, "CR.distribution": "normal", "CR.mean": "arithmetic", "CR.spread": 0.1, "CR.centre": 0.5, "CR.rate": 0.1, "NP.control": "static", "NP": 8, "top": 0.05, "archive_factor": 1.0, "bounds": "midpoint", "restart": "never"}, "arms.jade.random": null, "arms.random.config": null, "arms.random.random": "static"}');
INSERT INTO "meta" VALUES('finished','false');
INSERT INTO "meta" VALUES('horizons','{"static": [0, 20], "jade": [0], "random": [0]}');
INSERT INTO "meta" VALUES('planned_runs','40');
INSERT INTO "meta" VALUES('wall_seconds','11.414497267000115');
CREATE TABLE runs (
    arm TEXT, phase TEXT, trial INTEGER, config_id INTEGER, instance TEXT, seed INTEGER, cost REAL,
    status TEXT, reason TEXT, seconds REAL, details TEXT, coco_log BLOB,
    PRIMARY KEY (arm, phase, trial)
);
INSERT INTO "runs" VALUES('static','tune',1,1,'bbob_f001_i01_d02',1636030995,-2.69523619347931231438e-01,'ok','',6.0878889999003149569e-03,'{}',NULL);
INSERT INTO "runs" VALUES('static','tune',2,2,'bbob_f001_i01_d02',1636030995,-1.24823127550847057243e+00,'ok','',1.81389099998341407626e-03,'{}',NULL);
INSERT INTO "runs" VALUES('static','tune',3,1,'bbob_f008_i01_d02',1175341943,1.13754410233070646363e+00,'ok','',1.77215799976693233475e-03,'{}',NULL);
INSERT INTO "runs" VALUES('static','tune',4,2,'bbob_f008_i01_d02',1175341943,1.46276963881794830335e+00,'ok','',1.67829900010474375449e-03,'{}',NULL);
INSERT INTO "runs" VALUES('static','tune',5,3,'bbob_f008_i01_d02',1175341943,-2.35798573741590938857e-01,'ok','',1.37593099998412071727e-03,'{}',NULL);
INSERT INTO "runs" VALUES('static','tune',6,3,'bbob_f001_i01_d02',1636030995,-1.31552774568907882013e+00,'ok','',1.23839600018982309848e-03,'{}',NULL);
INSERT INTO "runs" VALUES('static','tune',7,4,'bbob_f001_i01_d02',1636030995,-2.58713614008842206215e-02,'ok','',1.31531999977596569806e-03,'{}',NULL);
INSERT INTO "runs" VALUES('static','tune',8,4,'bbob_f008_i01_d02',1175341943,1.40187190792898230817e+00,'ok','',1.21120700032406602986e-03,'{}',NULL);
INSERT INTO "runs" VALUES('static','tune',9,5,'bbob_f001_i01_d02',1636030995,-4.53135857628200411362e-01,'ok','',1.7898739997690427117e-03,'{}',NULL);
INSERT INTO "runs" VALUES('static','tune',10,5,'bbob_f008_i01_d02',1175341943,0.588538800375837,'ok','',1.54506099988793721422e-03,'{}',NULL);
INSERT INTO "runs" VALUES('static','tune',11,6,'bbob_f008_i01_d02',1175341943,8.89552349963299460178e-01,'ok','',1.28498599997328710742e-03,'{}',NULL);
COMMIT;
PRAGMA user_version = 1;
