import numba
import numpy as np

from alm_engine.compute import jit
from alm_engine.compute.lanes import WIDTH, anywhere, load, rows, store, where


def test_a_kernels_folder_changes_with_any_file_it_imports(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_PACKAGE", tmp_path)
    (tmp_path / "kernel.py").write_text("from alm_engine.steps import (\n    age,\n)\n")
    (tmp_path / "steps.py").write_text("from alm_engine import rules\n")

    def fingerprint(name, text):
        (tmp_path / name).write_text(text)
        return jit._fingerprint.__wrapped__(tmp_path / "kernel.py")

    first = fingerprint("rules.py", "RATE = 1")
    assert fingerprint("unrelated.py", "RATE = 2") == first
    assert fingerprint("rules.py", "RATE = 2") != first


def test_lanes_compute_as_numpy_does_in_vector_instructions():
    @numba.njit
    def compute(array):
        x = load(array, 0)
        store(array, 1, where(x >= 1, np.sqrt(abs(-x)) / 2, np.maximum(1 - x * x, 0.25)))
        return anywhere(x < -2), anywhere(x <= -2)

    (array,) = rows([2])
    array[0] = x = np.linspace(-2, 3, WIDTH)
    assert compute(array) == (False, True)
    expected = np.where(x >= 1, np.sqrt(np.abs(x)) / 2, np.maximum(1 - x * x, 0.25))
    np.testing.assert_allclose(array[1], expected, rtol=1e-15)
    assert f"fmul <{WIDTH} x double>" in compute.inspect_llvm(compute.signatures[0])
