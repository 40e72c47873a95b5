"""A normal network in ONNX Runtime, on one thread.

It has the network's shape with random weights, which cost the same. It is spared the analysis, the
linear path, the steepening and the conversions, and has one set of gains for the whole frame.
"""

import numpy as np
import onnxruntime
from onnx import TensorProto, helper, numpy_helper

from acutance._pixels import Pixels
from bench._measuring import Case

_HIDDEN = 4


def normal_network(grey: Pixels, *, doubles: bool = False) -> Case:
    filters = 12 if doubles else 8
    random = np.random.default_rng(0)
    nodes: list[object] = []
    constants: list[object] = []

    def constant(*shape: int, value: float | None = None) -> str:
        array = random.normal(0, 0.1, shape) if value is None else np.full(shape, value)
        constants.append(numpy_helper.from_array(array.astype(np.float32), f"c{len(constants)}"))
        return f"c{len(constants) - 1}"

    def node(kind: str, *inputs: str, **options: object) -> str:
        nodes.append(helper.make_node(kind, inputs, [f"n{len(nodes)}"], **options))
        return f"n{len(nodes) - 1}"

    def convolved(x: str, outputs: int, inputs: int, side: int) -> str:
        weights = constant(outputs, inputs, side, side), constant(outputs)
        return node("Conv", x, *weights, pads=[side // 2] * 4)

    def times_each(x: str) -> str:
        return node("Mul", x, constant(1, filters, 1, 1))

    response = convolved("x", filters, 4, 3)
    level = node("Clip", times_each(response), constant(value=-4), constant(value=4))
    activity = node("Abs", level)
    hidden = convolved(activity, _HIDDEN, filters, 3), convolved(level, _HIDDEN, filters, 1)
    gate = convolved(node("Relu", node("Add", *hidden)), filters, _HIDDEN, 1)
    gate = node(
        "Clip", node("Add", gate, times_each(activity)), constant(value=0), constant(value=1)
    )
    gain = node("Add", times_each(gate), constant(1, filters, 1, 1))
    result = node("Add", "x", convolved(node("Mul", level, gain), 4, filters, 3))

    channels = [grey] * 4 if doubles else [grey[y::2, x::2] for y in (0, 1) for x in (0, 1)]
    blocks = np.array([channels], np.float32)
    ends = [
        [helper.make_tensor_value_info(n, TensorProto.FLOAT, blocks.shape)] for n in ("x", result)
    ]
    graph = helper.make_graph(nodes, "normal", ends[0], ends[1], constants)
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=9)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    session = onnxruntime.InferenceSession(model.SerializeToString(), options)
    return lambda: session.run(None, {"x": blocks})
