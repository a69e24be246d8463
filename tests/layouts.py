"""Flowsheets of any number of water exchangers, for the benchmark and the test of how the work grows."""

HOT, COLD = (20.0, 360.0, 3e5), (2.0, 300.0, 3e5)
"""Flow, temperature and pressure."""
CONDUCTANCE, RETURNED = 500.0, 0.3
LAYOUTS = ("series", "counterflow", "parallel", "recycle")


def layout(name, count, conductance=CONDUCTANCE):
    """The blocks as {name: (class, keys)}, and the connections as {inlet: outlet}."""
    water = {"fluid": "water"}
    hot, cold = (dict(zip(("flow", "temperature", "pressure"), inlet, strict=True)) for inlet in (HOT, COLD))
    keys = {"arrangement": "counter", "conductance": conductance}
    names = [f"e{index}" for index in range(count)]
    blocks = {each: ("Exchanger", keys | {"hot": {}, "cold": water | {"inlet": cold}}) for each in names}
    if name == "parallel":
        tee = "Splitter", water | {"inlet": hot, "fractions": [1 / count] * count}
        links = {f"{each}.hot.inlet": f"tee.outlets[{index}]" for index, each in enumerate(names)}
        links |= {f"mixer.inlets[{index}]": f"{each}.hot.outlet" for index, each in enumerate(names)}
        return {"tee": tee, **blocks, "mixer": ("Mixer", {"branches": count})}, links
    links = {f"e{index + 1}.hot.inlet": f"e{index}.hot.outlet" for index in range(count - 1)}
    if name == "recycle":
        mixer = "Mixer", water | {"branches": 2, "inlets": [hot]}
        tee = "Splitter", {"fractions": [1 - RETURNED, RETURNED]}
        links |= {"e0.hot.inlet": "mixer.outlet", "tee.inlet": f"{names[-1]}.hot.outlet"}
        links["mixer.inlets[1]"] = "tee.outlets[1]"
        return {"mixer": mixer, **blocks, "tee": tee}, links
    blocks["e0"][1]["hot"] = water | {"inlet": hot}
    if name == "counterflow":
        for index in range(count - 1):
            blocks[f"e{index}"][1]["cold"] = {}
            links[f"e{index}.cold.inlet"] = f"e{index + 1}.cold.outlet"
    return blocks, links


def build(blocks, links, *, connect=False):
    """With each connection as a key of its inlet, or else made by `connect`."""
    import htmodels as htm

    plant = htm.Flowsheet()
    for name, (kind, keys) in blocks.items():
        plant.add_component(name, getattr(htm, kind)(**(keys if connect else _linked(name, keys, links))))
    for inlet, outlet in links.items() if connect else ():
        plant.connect(outlet, inlet)
    return plant


def _linked(name, keys, links):
    keys = dict(keys)
    if source := links.get(f"{name}.inlet"):
        keys["inlet"] = source
    for side in (side for side in keys if f"{name}.{side}.inlet" in links):
        keys[side] = keys[side] | {"inlet": links[f"{name}.{side}.inlet"]}
    if name == "mixer":
        keys["inlets"] = [links.get(f"mixer.inlets[{at}]") or keys["inlets"][at] for at in range(keys["branches"])]
    return keys
