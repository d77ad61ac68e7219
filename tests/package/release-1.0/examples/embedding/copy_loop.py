import loopfold

loop = loopfold.Problem("copy")
port = loop.add_resource("port", capacity=1)
load = loop.add_operation("load", uses=[port])
store = loop.add_operation("store", uses=[port])
loop.add_dependence(load, store, latency=2)

result = loopfold.solve(loop, time_limit=1)
print(result.status, result.ii, result.schedule)
print(loopfold.verify(loop, result).ok)
