select * from {{ ref("int_book_mix") }}
order by all
