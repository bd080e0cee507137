/* Memory limits, in copies of the files that the kernel shows. */
#include "base/cgroup.h"
#include "io/files.h"
#include "remove_tree.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

static sf_path root;

static int make_root(void **state)
{
    (void)state;
    root = (sf_path){"/tmp/starflame-cgroup-XXXXXX"};
    return !mkdtemp(root.text);
}

static int remove_root(void **state)
{
    (void)state;
    return remove_tree(root.text);
}

static void put(const char *folder, const char *name, const char *text)
{
    const sf_path path = sf_path_in(root.text, folder);
    sf_error error;
    sf_buffer content = {0};
    sf_buffer_printf(&content, "%s\n", text);
    assert_int_equal(sf_folder_make(path.text, &error), SF_OK);
    assert_int_equal(sf_file_write(sf_path_in(path.text, name).text, &content, &error), SF_OK);
    sf_buffer_free(&content);
}

static sf_memory_limit limit_in(const char *groups)
{
    put("proc/self", "cgroup", groups);
    return sf_cgroup_memory_limit(root.text);
}

static void there_may_be_no_limit(void **state)
{
    (void)state;
    assert_true(isinf(sf_cgroup_memory_limit(root.text).bytes));
    put("sys/fs/cgroup/user", "memory.max", "max");
    assert_true(isinf(limit_in("0::/user").bytes));
}

static void tasks_share_their_jobs_limit_unless_their_own_is_tighter(void **state)
{
    (void)state;
    put("sys/fs/cgroup/job", "memory.max", "8000000000");
    put("sys/fs/cgroup/job/task_0", "memory.max", "max");
    put("sys/fs/cgroup/job/task_1", "memory.max", "8000000000");
    put("sys/fs/cgroup/job/task_2", "memory.max", "1000000000");
    const sf_memory_limit first = limit_in("0::/job/task_0"), second = limit_in("0::/job/task_1"),
                          third = limit_in("0::/job/task_2");
    assert_true(first.bytes == 8e9 && second.bytes == 8e9 && third.bytes == 1e9);
    assert_int_equal(first.group, second.group);
    assert_int_not_equal(first.group, third.group);
}

static void a_container_of_version_1_sees_its_group_at_the_mount(void **state)
{
    (void)state;
    put("sys/fs/cgroup/memory", "memory.limit_in_bytes", "2000000000");
    put("sys/fs/cgroup/memory/other", "memory.limit_in_bytes", "1000");
    assert_true(limit_in("12:cpu,cpuacct:/other\n10:memory:/docker/a1\n0::/").bytes == 2e9);
}

#define IN_NEW_ROOT(test) cmocka_unit_test_setup_teardown(test, make_root, remove_root)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_NEW_ROOT(there_may_be_no_limit),
        IN_NEW_ROOT(tasks_share_their_jobs_limit_unless_their_own_is_tighter),
        IN_NEW_ROOT(a_container_of_version_1_sees_its_group_at_the_mount)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
