"""After any edit, the new code runs. Machine code is made once, and is safe to keep on disk."""

import os
import subprocess
import sys
import textwrap

import pytest
from both_engines import STILL

from popper_model import simulate
from popper_model.experiments.user_models.model_spec import spec_of
from popper_model.fast.compiler import machine_code

MODEL = """
TABLE = {"a": [1]}
class Person(Insider):
    bias = float("0.25")
class Mine(Still):
    insider_class = Person
    @column
    def value(self):
        return helper(1) + TABLE["a"][0] + max(each.bias for each in self.insiders)
def tripled(x, scale=2):
    return x * 3
"""


def test_each_kind_of_change_makes_a_new_program(load):
    model = load(MODEL)
    names, programs = model.value.__globals__, [spec_of(model).program()]

    def is_new():
        programs.append(spec_of(model).program())
        return programs[-1] != programs[-2]

    assert not is_new()
    assert programs[0] is programs[1]
    for _ in range(3):  # the second float may get the first one's address
        model.insider_class.bias += 1
        model.insider_class.bias += 1
        assert is_new()
    names["TABLE"]["a"][0] = 5
    assert is_new()
    names["helper"].__defaults__ = (4,)
    assert is_new()
    names["helper"].__code__ = names["tripled"].__code__
    assert is_new()
    assert simulate("fast", 0, 1, model=model, **STILL).value[0] == 3 + 5 + 6.25


NOTEBOOK = """
import pathlib, sys, time
from IPython.core.interactiveshell import InteractiveShell
SOURCE = '''from popper_model import *
class Own(Insider):
    def tolerates_circle(self):
        return super().tolerates_circle() and {0} == 1
class Mine(PopperModel):
    insider_class = Own
    @column
    def value(self):
        return {0}
'''
RUN = '''for engine in ("mesa", "fast"):
    row = simulate(engine, 0, 1, model=Mine).iloc[0]
    print(row.value, row.radical_fraction == 1)'''
sys.path.insert(0, ".")
cell = InteractiveShell.instance().run_cell
pathlib.Path("mine.py").write_text(SOURCE.format(1))
cell("%load_ext autoreload\\n%autoreload 2\\nfrom mine import Mine, simulate")
cell(RUN)
time.sleep(1.1)  # a file's time may be counted in seconds
pathlib.Path("mine.py").write_text(SOURCE.format(2))
cell(RUN)
"""


def python(code, folder, **variables):
    environment = os.environ | {"IPYTHONDIR": str(folder)} | variables
    return subprocess.Popen(
        [sys.executable, "-c", code], cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
    )


def printed(process):
    return process.communicate()[0].split()


@pytest.mark.slow
@pytest.mark.long
def test_a_notebook_that_reloads_a_file_runs_the_new_code_on_both_engines(tmp_path):
    assert printed(python(NOTEBOOK, tmp_path)) == ["1", "False"] * 2 + ["2", "True"] * 2


COMPILE = textwrap.dedent("""
    import numba.core.event, numpy as np
    from popper_model.fast.compiler.machine_code import compile_source
    table = np.zeros(1, np.int64)
    with numba.core.event.install_recorder("numba:compile") as events:
        call = compile_source("def call(w, entry):\\n    table(w)[0] = entry + 1")
    call(table.ctypes.data, 6)
    print(table[0], bool(events.buffer))
""")


@pytest.mark.slow
@pytest.mark.long
def test_two_processes_at_once_a_later_one_and_damaged_files(tmp_path):
    def start():
        return python(COMPILE, tmp_path, NUMBA_CACHE_DIR=str(tmp_path))

    assert [printed(each)[0] for each in [start(), start()]] == ["7", "7"]
    printed(start())  # the two may have left a checksum of each other's files
    assert printed(start()) == ["7", "False"]
    for pattern in ("*.nbc", "*.nbi"):
        (file,) = tmp_path.rglob(pattern)
        data = bytearray(file.read_bytes())
        data[len(data) // 4 : len(data) // 2] = bytes(len(data) // 2 - len(data) // 4)
        file.write_bytes(data)
        assert printed(start()) == ["7", "True"]
    assert printed(start()) == ["7", "False"]


@pytest.mark.parametrize("broken", ["_CacheLocator.ensure_cache_path", "IndexDataCacheFile.save"])
def test_a_model_runs_where_nothing_can_be_written(load, monkeypatch, broken, tmp_path):
    def unwritable(*arguments):
        raise OSError("read-only")

    source = f"class Mine(Still):\n    @column\n    def value(self): return {len(broken)}"
    simulate("fast", 0, 1, model=load(source.replace("return", "return 1 +")), **STILL)
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(f"numba.core.caching.{broken}", unwritable)
    assert simulate("fast", 0, 1, model=load(source), **STILL).value[0] == len(broken)
    assert not list(tmp_path.rglob("*.nbc"))


def test_only_the_newest_files_are_kept(monkeypatch, tmp_path):
    monkeypatch.setattr(machine_code, "folder", lambda: tmp_path)
    monkeypatch.setattr(machine_code, "_MOST_FILES", 2)
    for age, name in enumerate(["translated_c", "translated_a", "translated_b", "stock"]):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (100 - age, 100 - age))
    machine_code._forget_oldest()
    assert {each.name for each in tmp_path.iterdir()} == {"stock", "translated_a", "translated_c"}


@pytest.mark.slow
@pytest.mark.long
def test_numbas_private_option_is_not_needed(tmp_path):
    code = "from numba.core.cpu import CPUTargetOptions as O\n"
    code += "for each in O.__mro__:\n    '_nrt' in vars(each) and delattr(each, '_nrt')\n"
    code += "from popper_model.fast import numba_setup\nprint(numba_setup._NO_COUNTING)\n"
    code += COMPILE.replace("entry + 1", "larger(1.0, entry + 1.0)")
    assert printed(python(code, tmp_path, NUMBA_CACHE_DIR=str(tmp_path))) == ["{}", "7", "True"]
