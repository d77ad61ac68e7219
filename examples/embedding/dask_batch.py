from dask.distributed import Client

import loopfold

if __name__ == "__main__":
    loops = [loopfold.generate(operations=20, seed=seed) for seed in range(8)]
    # For several machines, give the scheduler's address instead.
    with Client(n_workers=2, host="127.0.0.1", dashboard_address=None) as client:
        for result in loopfold.solve_many(loops, executor=client.get_executor(), time_limit=5):
            print(result.name, result.status, result.ii)
