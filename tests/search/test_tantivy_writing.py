import tantivy

from interpi.core.search.index import KEY
from interpi.core.search.tantivy_writing import Batch


def test_no_deletion_is_lost_after_writers_that_died_during_a_merge(tmp_path):
    schema = tantivy.SchemaBuilder().add_integer_field(KEY, indexed=True).build()
    index = tantivy.Index(schema, str(tmp_path))

    def write(keys, *, dies):
        batch = Batch(index, fresh=False)
        for key in keys:
            batch.replace(key, [{KEY: key}])
        batch.commit()
        if not dies:
            batch.close()

    write(range(5000), dies=False)
    write(range(5000, 9000), dies=False)
    # The sixth leaves eight segments to merge, which the seventh's writer starts on before its commit.
    for turn in range(1, 8):
        write([5000 + turn], dies=turn == 6)
    index.reload()
    assert index.searcher().num_docs == 9000
